// Steps through a trace. It reads the steps from the timeline's table, so the two cannot disagree.

const KEYS = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };

function playerOf(run) {
  return run.querySelector(".player") ?? addPlayer(run);
}

function addPlayer(run) {
  const player = document.getElementById("player").content.firstElementChild.cloneNode(true);
  run.querySelector(".timeline").before(player);
  const site = JSON.parse(document.getElementById(run.dataset.start).textContent);
  const start = site.initial;
  const changes = JSON.parse(run.dataset.variables ?? "[]");
  player.querySelector(".memory").hidden = !changes.length;
  const rows = [...run.querySelectorAll("tbody tr:not(.note)")];
  const steps = rows.map((row) => {
    const [, time, machine, trigger, dest] = [...row.cells].map((cell) => cell.textContent);
    return { time, machine, trigger, dest };
  });
  const moving = start.map(([machine]) => machine).filter((machine) => steps.some((step) => step.machine === machine));
  const slider = player.querySelector("input");
  const chart = run.querySelector("figure svg");
  const cursor = shape(chart, "rect", { class: "cursor", width: chart.dataset.pitch, height: "100%" });
  const circuit = document.getElementById(run.dataset.circuit)?.querySelector("svg").cloneNode(true);
  if (circuit) player.append(circuit);
  for (const rung of circuit?.querySelectorAll("[id]") ?? []) {
    rung.removeAttribute("id");
    rung.classList.remove("marked", "direct");
  }
  Object.assign(site, { absent: player.dataset.absent, struck: trackStruck(steps) });
  slider.max = steps.length;

  function show(position) {
    slider.value = position;
    const done = slider.valueAsNumber;
    const step = steps[done - 1];
    const states = new Map(start);
    for (const { machine, dest } of steps.slice(0, done)) if (machine) states.set(machine, dest);
    const change = step?.machine ? `${step.machine}: ${step.trigger} → ${step.dest}` : step?.trigger;
    player.querySelector("output").value =
      `${done} / ${steps.length} · ${step ? `${step.time} · ${change}` : player.dataset.start}`;
    player.querySelector(".states").replaceChildren(
      ...(moving.length ? moving : [...states.keys()]).map((name) => pairOf(name, states.get(name), step?.machine === name)),
    );
    const values = new Map(changes.filter(([after]) => after <= done).map(([after, name, value]) => [name, [value, done > 0 && after === done]]));
    player.querySelector(".variables").replaceChildren(...[...values].map(([name, now]) => pairOf(name, ...now)));
    drawScene(player.querySelector(".scene"), states, site);
    for (const [after, machine, dest] of JSON.parse(run.dataset.unseen ?? "[]")) if (after <= done) states.set(machine, dest);
    for (const rung of circuit?.firstElementChild.querySelectorAll(":scope > g") ?? []) {
      light(rung, states.get(rung.dataset.supply) !== "assente", states);
    }
    cursor.setAttribute("x", Number(chart.dataset.left) + (done - 1) * chart.dataset.pitch);
    rows.forEach((row, index) => row.classList.toggle("now", index === done - 1));
    const list = run.querySelector(".steps");
    list.scrollTop = step ? rows[done - 1].offsetTop - list.clientHeight / 2 : 0;
  }

  function go(where) {
    const now = slider.valueAsNumber;
    show({ first: 0, back: now - 1, next: now + 1, last: steps.length }[where]);
  }

  slider.addEventListener("input", () => show(slider.value));
  player.addEventListener("click", (event) => event.target.dataset.go && go(event.target.dataset.go));
  player.addEventListener("keydown", (event) => {
    if (event.key in KEYS && !event.altKey && !event.metaKey) {
      event.preventDefault();
      go(KEYS[event.key]);
    }
  });
  rows.forEach((row, index) => row.addEventListener("click", () => show(index + 1)));
  show(0);
  return player;
}

// A part of a circuit is live if it conducts, and so does all that is in series with it.
function light(part, fed, states) {
  const live = conducts(part, states) && fed;
  part.classList.toggle("live", live);
  if (part.dataset.made) part.classList.toggle("made", conducts(part, states));
  for (const inner of part.querySelectorAll(":scope > g")) light(inner, live, states);
}

function conducts(part, states) {
  if (part.dataset.made) return part.dataset.made.split(" ").includes(states.get(part.dataset.machine));
  const inner = [...part.querySelectorAll(":scope > g")].map((each) => conducts(each, states));
  return part.classList.contains("series") ? !inner.includes(false) : inner.includes(true);
}

function pairOf(name, value, isNew) {
  const pair = document.createElement("div");
  pair.classList.toggle("now", isNew);
  pair.appendChild(document.createElement("dt")).textContent = name;
  pair.appendChild(document.createElement("dd")).textContent = value;
  return pair;
}

for (const run of document.querySelectorAll(".run")) {
  run.addEventListener("toggle", () => run.open && playerOf(run));
}
