// Fill the controls, and redraw what depends on each.

const NARROWEST = 100;
const sliders = [...document.querySelectorAll(".slider input")];

function drawDate() {
  const frame = frameAt(Number(sliders[0].value));
  const shown = byId("shown").value;
  const touches = (link) => [link.from.group, link.to.group].includes(Number(shown));
  const kept = { all: () => true, across: (link) => link.across, lagged: (link) => link.lag }[shown] ?? touches;
  for (const slider of sliders) {
    slider.setAttribute("aria-valuetext", dayName(frame.day));
    slider.parentNode.querySelector("output").value = dayName(frame.day);
  }
  byId("network-counts").textContent = describe(frame);
  const alone = data.groups.length === 1;
  drawNetwork(byId("network-chart"), frame, frame.links.filter(kept), (link) => link.across || alone);
  if (byId("heat-map")) drawHeatMap(byId("heat-map"), frame);
  drawLeaders(byId("senders"), frame, 1);
  drawLeaders(byId("receivers"), frame, -1);
}

function drawAll() {
  drawSystem();
  drawCountry();
  drawDate();
  if (byId("event")) drawEvent();
}

function moveTo(index) {
  for (const slider of sliders) slider.value = index;
  drawDate();
}

function fillControls() {
  const byName = [...data.groups].sort((one, other) => one.name.localeCompare(other.name));
  const size = (group) => data.banks.filter((bank) => data.groups[bank.group] === group).length;
  byId("country").append(...byName.map(({ name, code }) => new Option(name, code)));
  byId("country").value = byName.reduce((best, group) => (size(group) > size(best) ? group : best)).code;

  byId("shown").append(new Option("all links", "all"));
  if (data.timed) byId("shown").append(new Option("lagged links", "lagged"));
  if (data.groups.length > 1) {
    byId("shown").append(
      new Option(`${data.terms.across} links`, "across"),
      ...byName.map((group) => new Option(`links of ${group.name}`, data.groups.indexOf(group))),
    );
  }
  byId("network-key").textContent = byName
    .filter(({ code, name }) => code !== name)
    .map(({ code, name }) => `${code}\u00a0${name}`)
    .join(" · ");

  data.events.forEach((event, k) => {
    if (event.frames) byId("event").append(new Option(`${event.name}, ${dayName(event.day)}`, k));
  });
  for (const slider of sliders) {
    slider.max = data.frames.days.length - 1;
    slider.value = data.frames.latest;
  }
}

function listen() {
  byId("system-scaled").addEventListener("change", drawSystem);
  byId("country").addEventListener("change", drawCountry);
  byId("scaled").addEventListener("change", drawCountry);
  byId("shown").addEventListener("change", drawDate);
  byId("event")?.addEventListener("change", drawEvent);
  for (const slider of sliders) slider.addEventListener("input", () => moveTo(slider.value));
  for (const button of document.querySelectorAll("[data-step]")) {
    button.addEventListener("click", () => moveTo(Number(sliders[0].value) + Number(button.dataset.step)));
  }
  addEventListener("scroll", hideTip);
}

// A page in a hidden frame has no width at first, and a change of height alone needs no redraw.
function drawAtEachWidth() {
  let drawn = 0;
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width === drawn || contentRect.width < NARROWEST) return;
    drawn = contentRect.width;
    drawAll();
    document.body.dataset.ready = "true";
  });
  observer.observe(document.querySelector("#provenance h2"));
}

fillControls();
listen();
drawAtEachWidth();
