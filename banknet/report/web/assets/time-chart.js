// Lines and heat over time. A plot's SVG counts in days and values, and the browser stretches it.

const LEAPS = { ArrowLeft: -1, ArrowRight: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };

// The stretches of places that have a value, so that a gap is never drawn as zero.
function stretches(values) {
  const found = [];
  values.forEach((value, k) => {
    if (!Number.isFinite(value)) return;
    if (!Number.isFinite(values[k - 1])) found.push([]);
    found.at(-1).push(k);
  });
  return found;
}

function lineShapes({ values, band, colour, dashed, faint }, days, first) {
  const alone = days.length === 1;
  const point = (day, value) => `${day - first},${(-1000 * value).toFixed(1)}`;
  const line = svg("path", {
    class: faint ? "daily" : "series",
    // A lone window is a line of no length, which round caps turn into a dot.
    d: stretches(values).map((run) => `M${run.map((k) => point(days[k], values[k])).join("L")}h0`).join(""),
    fill: "none",
    stroke: colour,
    "stroke-width": alone ? 7 : faint || dashed ? 1.2 : 1.7,
    "stroke-dasharray": dashed ? "4 4" : "none",
  });
  if (!band) return [line];
  const side = (run, ends) => run.map((k) => point(band.days[k], ends[k]));
  const outline = (run) => `M${[...side(run, band.high), ...side(run, band.low).reverse()].join("L")}z`;
  const edge = alone ? { stroke: colour, "stroke-width": 14 } : {};
  return [svg("path", { d: stretches(band.low).map(outline).join(""), fill: colour, opacity: 0.14, ...edge }), line];
}

function drawPlot(holder, { lines, ticks, days, levels }, [first, last]) {
  const [low, high] = [ticks[0][0], ticks.at(-1)[0]];
  const level = ([value, text]) =>
    html(
      "div",
      { class: value ? "level" : "level zero", style: `bottom: ${(100 * (value - low)) / (high - low)}%` },
      html("b", {}, text),
    );
  const daily = lines.filter((line) => line.daily).map(({ daily, colour }) => ({ values: daily, colour, faint: true }));
  const viewBox = `0 ${-1000 * high} ${last - first} ${1000 * (high - low)}`;
  const picture = svg("svg", { viewBox, preserveAspectRatio: "none" }, ...[...daily, ...lines].flatMap((line) => lineShapes(line, days, first)));
  // Each level is painted from its start to the top, over the one below it.
  const shades = levels.filter(([start]) => start < high).map(([start, colour]) =>
    html("div", { class: "shade", style: `bottom: ${(100 * Math.max(start - low, 0)) / (high - low)}%; background: ${colour}` }),
  );
  holder.replaceChildren(...shades, ...ticks.map(level), picture);
}

function scaledByMean(chart) {
  const lines = chart.lines.filter((line) => line.mean).map(({ values, daily, band, mean, ...line }) => {
    const over = (array) => array?.map((value) => value / mean);
    return { ...line, values: over(values), daily: over(daily), band: band && { ...band, low: over(band.low), high: over(band.high) } };
  });
  return { ...chart, ...chart.scaled, lines };
}

// Puts an empty chart in the holder. Pointer and arrow keys move a cursor along `days`, and up and down `rows`.
function emptyChart(chart, axis, days, rows, readOut) {
  chart.append(byId(`axis-${axis}`).content.cloneNode(true));
  const [first, last] = data.axes[axis].span;
  const [field, cursor, plot] = [".field", ".cursor", ".plot"].map((part) => chart.querySelector(part));
  field.setAttribute("aria-label", `${chart.dataset.title}. The arrow keys read its values.`);
  let [column, row] = [days.length - 1, 0];
  const within = (value, count) => Math.min(Math.max(value, 0), count - 1);
  function show(pointer) {
    const [share, box] = [(days[column] - first) / (last - first), plot.getBoundingClientRect()];
    cursor.style.left = `${100 * share}%`;
    cursor.hidden = false;
    const place = { clientX: box.left + share * box.width, clientY: box.top + (row / rows) * box.height };
    showTip(pointer ?? place, readOut(column, row, (5 * (last - first)) / box.width));
  }
  const leave = () => (cursor.hidden = true);
  onPoint(
    field,
    (pointer) => {
      const box = plot.getBoundingClientRect();
      const day = first + ((last - first) * (pointer.clientX - box.left)) / box.width;
      column = lastBy(days, day);
      if (days[column + 1] - day < day - days[column]) column++;
      row = within(Math.floor((rows * (pointer.clientY - box.top)) / box.height), rows);
      show(pointer);
    },
    leave,
  );
  field.addEventListener("keydown", (event) => {
    const down = rows > 1 && { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!(event.key in LEAPS) && !down) return;
    event.preventDefault();
    column = within(column + (LEAPS[event.key] ?? 0), days.length);
    row = within(row + (down || 0), rows);
    show();
  });
  field.addEventListener("blur", () => (hideTip(), leave()));
}

function legend(chart, { lines, levels, bandName }) {
  const entry = (style, name) => html("span", {}, html("i", { style }), name);
  const entries = lines.map(({ dashed, colour, name }) => entry(`border-top: 2px ${dashed ? "dashed" : "solid"} ${colour}`, name));
  if (lines.some((line) => line.band)) entries.push(entry("height: 0.7rem; background: var(--navy); opacity: 0.16", bandName));
  if (lines.some((line) => line.daily)) entries.push(entry("border-top: 1px solid var(--pale)", data.smoothing));
  entries.push(...levels.map(([, colour, name]) => entry(`height: 0.7rem; background: ${colour}`, name)));
  if (chart.querySelector(".exit")) entries.push(html("span", {}, "▾ Event leaves window"));
  chart.querySelector(".legend").replaceChildren(...entries);
}

function lines(holder, chart) {
  const [{ days }, { span, marks }] = [chart, data.axes[chart.axis]];
  const [checkbox, units] = [holder.querySelector("input"), holder.parentNode.querySelector(".units")];
  const plainUnits = units.textContent;
  const spell = (value) => (chart.shares ? percent(value, false, 1) : number(value));
  let shown = chart;
  emptyChart(holder, chart.axis, days, 1, (k, _, reach) => {
    const near = (day) => day !== null && Math.abs(day - days[k]) <= reach;
    return [
      dayName(days[k]),
      ...shown.lines.map(({ name, values, daily }) => `${name}: ${daily ? `${spell(daily[k])}, median ` : ""}${spell(values[k])}`),
      ...marks.filter((event) => near(event.day)).map((event) => `${dayName(event.day)}: ${event.name}`),
      ...marks.filter((event) => near(event.leaves)).map((event) => `Leaves the window: ${event.name}`),
    ];
  });
  function draw() {
    shown = checkbox?.checked ? scaledByMean(chart) : chart;
    units.textContent = shown.units ?? plainUnits;
    drawPlot(holder.querySelector(".lines"), shown, span);
    legend(holder, shown);
  }
  checkbox?.addEventListener("change", draw);
  return draw;
}

function heat(holder, { axis, outlines, codes, edges, values, peaks }) {
  const middles = Array.from(edges.slice(1), (end, k) => (edges[k] + end) / 2);
  const [names, [first, last]] = [codes.map((code) => countryNames.get(code)), data.axes[axis].span];
  emptyChart(holder, axis, middles, codes.length, (column, row) => {
    const cell = row * middles.length + column;
    return [names[row], Number.isFinite(values[cell]) ? `${number(values[cell], 1)} on ${dayName(peaks[cell])}` : "No value"];
  });
  const shapes = Object.entries(outlines).map(([fill, d]) => svg("path", { fill, d }));
  const picture = svg("svg", { viewBox: `0 0 ${last - first} ${codes.length}`, preserveAspectRatio: "none" }, ...shapes);
  const rows = codes.map((code, k) => html("span", {}, html("b", { class: "roomy" }, names[k]), html("b", { class: "narrow" }, code)));
  holder.classList.add("history");
  holder.style.setProperty("--rows", codes.length);
  holder.querySelector(".plot").replaceChildren(picture, html("div", { class: "rows" }, ...rows));
  return (country) => rows.forEach((row, k) => row.classList.toggle("veiled", !!country && codes[k] !== country));
}
