// The views of a network: its links on a date, those counted by country, and both sides of an event.

// All sliders of a network stay on one date. Returns a function that draws that date again.
function slide(holder, network, draw) {
  const [slider, jumps] = all(".slider :is(input, select)", holder);
  (network.views ??= []).push((index) => {
    [slider.value, jumps.value] = [index, ""];
    const name = dayName(network.days[slider.value]);
    slider.setAttribute("aria-valuetext", name);
    holder.querySelector("output").value = name;
    draw(frameAt(network, Number(slider.value)));
  });
  const moveTo = (index) => network.views.forEach((view) => view(index));
  [slider.max, slider.value] = [network.days.length - 1, network.latest];
  slider.addEventListener("input", () => moveTo(slider.value));
  for (const button of all(".slider button", holder)) {
    button.addEventListener("click", () => moveTo(Number(slider.value) + Number(button.dataset.step)));
  }
  jumps.append(...network.events.map(([name, , , after]) => new Option(`After ${name}`, lastBy(network.days, after))));
  jumps.append(new Option("The latest", network.latest));
  jumps.addEventListener("change", () => {
    const chosen = jumps.selectedIndex;
    if (chosen) moveTo(jumps.value);
    jumps.selectedIndex = chosen;
  });
  return () => moveTo(slider.value);
}

function network(holder, graph) {
  const [shown, choices] = [holder.querySelector(".shown"), []];
  const offer = (name, keep, node) => new Option(name, choices.push({ keep, node }) - 1);
  shown.append(offer("all links", () => true));
  if (graph.lag.some(Boolean)) shown.append(offer("lagged links", (link) => link.lag));
  if (graph.ofBanks) {
    if (countryNames.size > 1) shown.append(offer(`${data.terms.across} links`, isAcross));
    const banks = graph.nodes.toSorted((one, other) => one.short_name.localeCompare(other.short_name));
    shown.append(html("optgroup", { label: "One bank" }, ...banks.map((bank) => offer(bank.short_name, touches(bank), bank))));
  }
  const draw = networkChart(holder, graph);
  let country = "";
  const again = slide(holder, graph, (frame) => {
    const { keep, node } = choices[shown.value];
    const links = frame.links.filter(keep).filter(reaches(node ? "" : country));
    const own = country && frame.nodes.length ? `. ${countryNames.get(country)}: ${counted(links.length, "link")}` : "";
    holder.querySelector(".counts").textContent = node ? describeNode(graph, node, frame).slice(1).join(". ") : describeFrame(graph, frame) + own;
    draw(frame, links);
  });
  shown.addEventListener("change", again);
  return (chosen) => ((country = chosen), again());
}

function flows(holder, graph) {
  const table = holder.querySelector(".scroll");
  let country = "";
  const again = slide(holder, graph, (frame) => {
    if (!frame.nodes.length) return table.replaceChildren(describeFrame(graph, frame));
    const codes = [...new Set(frame.nodes.map((bank) => bank.country))];
    const counts = codes.map(() => codes.map(() => 0));
    for (const { from, to } of frame.links) counts[codes.indexOf(from.country)][codes.indexOf(to.country)]++;
    const most = Math.max(1, ...counts.flatMap((row, from) => row.filter((_, to) => to !== from)));
    const names = codes.map((code) => countryNames.get(code));

    function cell(from, to) {
      const count = counts[from][to];
      const [fill, ink] = data.flowColours[from === to ? 0 : Math.ceil(((data.flowColours.length - 1) * count) / most)];
      const style = count || from === to ? `background: ${fill}; color: ${ink}` : "";
      const aside = country && codes[from] !== country && codes[to] !== country ? "aside" : "";
      return html("td", { title: `${names[from]} to ${names[to]}: ${counted(count, "link")}`, style, class: aside }, count ? `${count}` : "");
    }
    const heading = (k, scope, texts) => html("th", { scope, title: names[k] }, shortened(texts[k], 24));
    const upright = codes.some((code) => code.length > 3) && codes.length > 5;
    const top = html("tr", {}, html("th"), ...codes.map((_, k) => heading(k, "col", codes)));
    const rows = codes.map((_, from) => html("tr", {}, heading(from, "row", innerWidth < 540 ? codes : names), ...codes.map((_, to) => cell(from, to))));
    const kind = `heat ${codes.length > 12 ? "dense" : ""} ${upright ? "upright" : ""}`;
    table.replaceChildren(html("table", { class: kind }, html("thead", {}, top), html("tbody", {}, ...rows)));
  });
  return (chosen) => ((country = chosen), again());
}

function beforeAndAfter(holder, graph) {
  const [select, sides] = [holder.querySelector("select"), all(".pair > div", holder)];
  const draws = sides.map((side) => networkChart(side, graph));
  select.append(...graph.events.map(([name, day], k) => new Option(`${name}, ${dayName(day)}`, k)));
  select.selectedIndex = select.length - 1;
  // Without direction: a link that only turned round is no new link.
  const pair = (link) => JSON.stringify([link.from.code, link.to.code].sort());
  let country = "";
  function draw() {
    const frames = graph.events[select.value].slice(2).map((day) => frameAt(graph, lastBy(graph.days, day)));
    frames.forEach((frame, k) => {
      const others = new Set(frames[1 - k].links.map(pair));
      const counts = html("div", { class: "note" }, describeFrame(graph, frame));
      sides[k].querySelector("h4").replaceChildren(`${k ? "After" : "Before"}: ${dayName(frame.day)}`, counts);
      draws[k](frame, frame.links.filter(reaches(country)).map((link) => ({ ...link, marked: !others.has(pair(link)) })));
    });
  }
  select.addEventListener("change", draw);
  return (chosen) => ((country = chosen), draw());
}
