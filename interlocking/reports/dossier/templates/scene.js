"use strict";
// The crossing from above, for machines that have the built-in names. A state that is not known here is
// written out and never drawn, so the picture cannot show something false.

// A train's head and its length, along its own direction. The road covers -24 to 24.
const TRAIN = {
  partito: [-262, 50], sul_comando: [-215, 50], annunciato: [-160, 50], non_arrestabile: [-106, 50],
  oltre_segnale: [-40, 50], sul_pl: [30, 60], sul_pl_e_in_uscita: [122, 120], oltre_pl: [88, 50], in_uscita: [150, 60],
  fermo: [-40, 50], ripartito: [-34, 50], fermo_sul_pl: [30, 60], ripartito_sul_pl: [38, 60],
  in_allontanamento: [205, 50], sul_comando_opposto: [265, 50],
  spezzato: [20, 36], contromano: [-30, -60],
};
const BOOM_ANGLE = { aperte: 88, in_discesa: 45, in_salita: 45, ferme: 45, chiuse: 0, tallonate: -20, in_manutenzione: 88 };
const LAMP = { spente: "off", accese: "red", guaste: "dead", disalimentate: "dead", escluse: "dead" };
const ASPECT = { via_impedita: "red", via_libera: "green", bloccato: "green" };
const ON_THE_ROAD = { veicolo: [20, 30], ostacolo: [26, 18], oggetto_piccolo: [8, 8] };
const TRAIN_NAME = /^treno(?:_(\d+)_(dispari|pari)_([a-z]))?$/;
const SIGNAL_NAME = /^(segnale|partenza)(?:_(\d+)_(dispari|pari))?$/;
const TRACK_GAP = 62;

function shape(parent, tag, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function known(table, state) {
  return Object.hasOwn(table, state) ? table[state] : undefined;
}

// The track of the last train that comes onto the crossing. What stands on the road is drawn in its way.
function trackStruck(steps) {
  const last = steps.findLast((step) => TRAIN_NAME.test(step.machine) && step.dest.includes("sul_pl"));
  return Number(last?.machine.match(TRAIN_NAME)[1] ?? 1);
}

function drawScene(scene, states, site) {
  const named = (pattern) => [...states].map(([name, state]) => [name.match(pattern), state]).filter(([name]) => name);
  const trains = named(TRAIN_NAME);
  const signals = named(SIGNAL_NAME);
  scene.replaceChildren();
  scene.classList.toggle("absent", !trains.length);
  if (!trains.length) return;

  const tracks = Math.max(...trains.map(([name]) => Number(name[1] ?? 1)));
  const level = (track = 1) => (track - 1) * TRACK_GAP;
  const [top, bottom] = [-48, level(tracks) + 48];
  scene.setAttribute("viewBox", `-330 ${top - 56} 660 ${bottom - top + 112}`);
  shape(scene, "rect", { class: "road", x: -24, y: top - 56, width: 48, height: bottom - top + 112 });
  for (let track = 1; track <= tracks; track++) {
    shape(scene, "path", { class: "sleepers", d: `M-330 ${level(track)}H330` });
    shape(scene, "path", { class: "rails", d: `M-330 ${level(track) - 4}H330m0 8H-330` });
  }
  drawRoad(scene, states, site, top, bottom);
  for (const [[, kind, track, way], state] of signals) {
    const sign = way === "pari" ? -1 : 1;
    const [x, y] = [sign * (kind === "segnale" ? -98 : -312), level(track) - sign * 20];
    shape(scene, "circle", { class: `lamp signal ${known(ASPECT, state) ?? "dead"}`, cx: x, cy: y, r: 6 });
    shape(scene, "text", { x: x + sign * 10, y: y + 3, "text-anchor": sign > 0 ? "start" : "end" }, state);
  }
  for (const [[name, track, way, letter], state] of trains.filter(([, state]) => state !== "lontano")) {
    // Two trains may be in one state, so each keeps to its own side of the track.
    const y = level(track) + (letter === "b" ? 4 : letter ? -4 : 0);
    const [place, sign] = [known(TRAIN, state), way === "pari" ? -1 : 1];
    if (place) {
      const [head, length] = place.map((distance) => distance * sign);
      const nose = 8 * Math.sign(length);
      shape(scene, "path", { class: "train", d: `M${head} ${y}l${-nose} -7H${head - length}v14H${head - nose}z` });
      shape(scene, "text", { class: "on-train", x: head - length / 2, y: y + 3 }, letter ?? "");
    } else {
      shape(scene, "text", { x: -320, y: y + 24 }, `${name}: ${state}`);
    }
  }
  const [width, height] = known(ON_THE_ROAD, states.get("strada")) ?? [];
  if (width) shape(scene, "rect", { class: "thing", x: -width / 2, y: level(site.struck) - height / 2, width, height, rx: 4 });
}

function drawRoad(scene, states, site, top, bottom) {
  const isAbsent = (name) => site.unwired.includes(name);
  const captions = ["barriere", "luci", "cancello", "strada"].filter((name) => states.has(name));
  captions.forEach((name, line) => shape(scene, "text", { x: 70, y: top - 38 + line * 13 }, `${name}: ${isAbsent(name) ? site.absent : states.get(name)}`));
  const angle = known(BOOM_ANGLE, states.get("barriere"));
  // A post stands 30 from the middle of the road, and a half barrier ends there.
  const reach = site.type === "semibarriere" ? 30 : 56;
  for (const [side, y] of [[-1, top], [1, bottom]]) {
    const post = shape(scene, "g", { transform: `translate(${30 * side} ${y})rotate(${side > 0 ? 180 : 0})` });
    if (angle !== undefined) {
      const boom = { d: `M0 0H${reach}`, transform: `rotate(${-angle})` };
      for (const part of ["edge", "boom", "stripes"]) shape(post, "path", { class: part, ...boom });
      shape(post, "circle", { r: 4 });
    }
    if (states.has("luci") && !isAbsent("luci")) {
      const lamp = `lamp ${known(LAMP, states.get("luci")) ?? "dead"}`;
      for (const cx of [-14, -27]) shape(post, "circle", { class: lamp, cx, cy: -8, r: 5.5 });
    }
  }
}
