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

// The address keeps the choice, as in report.html#country=IT. A link to a section leaves it as it is.
const edition = byId("country").value;

function remember() {
  const code = byId("country").value;
  if (code !== edition || location.hash.includes("country=")) history.replaceState(null, "", `#country=${encodeURIComponent(code)}`);
}

function chooseAndRemember(code) {
  choose(code);
  remember();
}

function followAddress() {
  const asked = new URLSearchParams(location.hash.slice(1)).get("country");
  const named = data.countries.find((spellings) => spellings.some((each) => each.toLowerCase() === asked?.toLowerCase()));
  chooseAndRemember(countryNames.has(asked) ? asked : (named?.[0] ?? asked ?? byId("country").value));
}

byId("country").addEventListener("change", (event) => chooseAndRemember(event.target.value));
for (const card of all(".cards button")) {
  card.addEventListener("click", () => chooseAndRemember(card.dataset.about === byId("country").value ? "" : card.dataset.about));
}
addEventListener("hashchange", followAddress);
followAddress();
for (const kind of ["wheel", "touchmove"]) addEventListener(kind, hideTip, { passive: true });
addEventListener("keydown", (event) => event.key === "Escape" && hideTip());
document.body.dataset.ready = "true";
