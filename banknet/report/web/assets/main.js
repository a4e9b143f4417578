// The choice of country, which every figure follows.

// Each sets up a figure in its holder, and returns a function that draws it for a country.
const KINDS = { lines, heat, network, flows, beforeAndAfter, explorer };
const drawings = new Map();

function choose(code) {
  const country = countryNames.has(code) ? code : "";
  byId("country").value = country;
  for (const node of all("[data-for]")) node.hidden = node.dataset.for !== country;
  for (const node of all("[data-about]")) node.classList.toggle("aside", !!country && node.dataset.about !== country);
  for (const row of all("tr:has(td.country)")) {
    row.hidden = !!country && !all("td.country", row).some((cell) => cell.textContent === countryNames.get(country));
  }
  for (const holder of all(".exhibit").filter((each) => !each.closest("[hidden]"))) {
    const { kind, figure } = holder.dataset;
    if (!drawings.has(holder)) drawings.set(holder, KINDS[kind](holder, data.figures[figure]));
    drawings.get(holder)(country);
  }
}

byId("country").addEventListener("change", (event) => choose(event.target.value));
choose(byId("country").value);
for (const kind of ["wheel", "touchmove"]) addEventListener(kind, hideTip, { passive: true });
addEventListener("keydown", (event) => event.key === "Escape" && hideTip());
document.body.dataset.ready = "true";
