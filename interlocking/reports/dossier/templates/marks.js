// Marks all that a claim depends on: rows and their arrows, lines of a listing, and rungs of a circuit.

const marking = document.getElementById("marking");

function unmark() {
  for (const part of document.querySelectorAll(".marked")) part.classList.remove("marked", "direct");
  marking.hidden = true;
}

function mark(support) {
  unmark();
  for (const link of support.querySelectorAll("a.part")) {
    const [prefix, first] = link.hash.slice(1).split("-");
    for (let number = Number(first); number <= Number(link.dataset.last ?? first); number++) {
      for (const part of document.querySelectorAll(`#${prefix}-${number}, #${prefix} .edge.r${number}`)) {
        part.classList.add("marked");
        if (link.classList.contains("direct")) part.classList.add("direct");
      }
    }
  }
  const claim = support.closest(".statement");
  Object.assign(marking.querySelector("a"), { hash: claim.id, textContent: claim.querySelector(".id").textContent });
  marking.hidden = false;
}

addEventListener("click", (event) => {
  if (event.target.matches(".support a.part")) mark(event.target.closest(".support"));
});
marking.querySelector("button").addEventListener("click", unmark);
