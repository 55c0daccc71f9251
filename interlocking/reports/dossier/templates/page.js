// Links into folded parts, printing, and the table of a line.

function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  for (let part = target; part; part = part.parentElement) {
    if (part.tagName === "DETAILS" && !part.open) {
      part.open = true;
      target.scrollIntoView();
    }
  }
  if (target?.matches(".run")) playerOf(target).focus({ preventScroll: true });
}
addEventListener("hashchange", reveal);
reveal();
// A link to where the address already points changes nothing, but what it names may have been folded since.
addEventListener("click", (event) => {
  if (event.target.closest("a")?.hash === location.hash) setTimeout(reveal);
});

// On a narrow screen the heads of a table are hidden, and each cell names its own.
for (const table of document.querySelectorAll(".sortable, .guide, .defeats")) {
  const heads = [...table.tHead.rows[0].cells].map((head) => head.textContent);
  for (const cell of table.querySelectorAll("td:not(:first-child)")) cell.dataset.head = heads[cell.cellIndex];
}

// Paper cannot unfold. Lists of crossings and the extras print only if the reader opened them.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open], .scope, .extra)")];
  for (const part of unfolded) part.open = true;
});
addEventListener("afterprint", () => {
  for (const part of unfolded) part.open = false;
});

function sortAndFilter(section) {
  const body = section.querySelector("tbody");
  const heads = [...section.querySelectorAll("th")];
  const order = new Intl.Collator(document.documentElement.lang, { numeric: true });
  heads.forEach((head, column) => {
    const button = document.createElement("button");
    button.append(...head.childNodes);
    head.append(button);
    button.addEventListener("click", () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      const key = (row) => row.cells[column].dataset.key ?? row.cells[column].textContent;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      body.append(...[...body.rows].sort((a, b) => sign * order.compare(key(a), key(b))));
    });
  });
  const filter = section.querySelector(".filter");
  filter.hidden = false;
  filter.addEventListener("input", (event) => {
    const words = event.target.value.toLowerCase().split(/\s+/);
    const rows = [...body.rows];
    for (const row of rows) {
      const text = [...row.querySelectorAll("td:not(.number)")].map((cell) => cell.textContent).join(" ");
      row.hidden = !words.every((word) => text.toLowerCase().includes(word));
    }
    filter.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} / ${rows.length}`;
  });
}
document.querySelectorAll("#line").forEach(sortAndFilter);
