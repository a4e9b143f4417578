// Lines over time, with bands, events and a read-out under the pointer.

function valueTicks(highest) {
  const power = 10 ** Math.floor(Math.log10(highest / 6));
  const step = power * [1, 2, 5, 10].find((factor) => highest / (factor * power) <= 6);
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, k) => Number((k * step).toPrecision(6)));
}

function dateTicks(first, last, most) {
  const ticks = [];
  if (last - first < 70) {
    const step = Math.ceil((last - first) / (0.6 * most));
    for (let day = first + 1; day < last; day += step) ticks.push([day, dayName(day)]);
    return ticks;
  }
  const months = (last - first) / 30.4;
  const fits = (step) => months / step <= (step < 12 ? 0.85 : 1) * most;
  const step = [1, 2, 3, 6, 12, 24, 60, 120].find(fits) ?? 240;
  const firstYear = new Date(first * DAY).getUTCFullYear();
  for (let month = 0; Date.UTC(firstYear, month) / DAY <= last; month += step) {
    const year = firstYear + Math.floor(month / 12);
    ticks.push([Date.UTC(firstYear, month) / DAY, step < 12 ? `${MONTHS[month % 12]} ${year}` : `${year}`]);
  }
  return ticks.filter(([day]) => day >= first);
}

// The stretches of windows that have a value, so that a gap is never drawn as zero.
function stretches(values) {
  const found = [];
  values.forEach((value, k) => {
    if (!Number.isFinite(value)) return;
    if (!Number.isFinite(values[k - 1])) found.push([]);
    found.at(-1).push(k);
  });
  return found;
}

function seriesShapes(series, x, y) {
  const at = (values) => (k) => `${x(data.days[k]).toFixed(1)},${y(values[k]).toFixed(1)}`;
  const runs = stretches(series.values);
  const line = svg("path", {
    class: "series",
    // A lone window is a line of no length, which round caps turn into a dot.
    d: runs.map((run) => `M${run.map(at(series.values)).join("L")}h0`).join(""),
    fill: "none",
    stroke: series.colour,
    "stroke-width": data.days.length === 1 ? 7 : series.dashed ? 1.2 : 1.7,
    "stroke-linejoin": "round",
    "stroke-linecap": "round",
    "stroke-dasharray": series.dashed ? "4 4" : "none",
  });
  if (!series.low) return [line];
  const outline = (run) => `M${[...run.map(at(series.high)), ...run.map(at(series.low)).reverse()].join("L")}z`;
  const edge = data.days.length === 1 ? { stroke: series.colour, "stroke-width": 14 } : {};
  return [svg("path", { d: runs.map(outline).join(""), fill: series.colour, opacity: 0.14, ...edge }), line];
}

function legend(allSeries, anyExit) {
  const entry = (style, name) => html("span", {}, html("i", { style }), name);
  const entries = allSeries.map((series) =>
    entry(`border-top: 2px ${series.dashed ? "dashed" : "solid"} ${series.colour}`, series.name),
  );
  if (allSeries.some((series) => series.low)) {
    entries.push(entry("height: 0.7rem; background: var(--navy); opacity: 0.16", "Band"));
  }
  if (anyExit) entries.push(html("span", {}, "▼ Event leaves window"));
  return html("div", { class: "legend" }, ...entries);
}

function readOut(allSeries, k) {
  const lines = allSeries.map(({ name, values, low, high }) => {
    const band = low && Number.isFinite(low[k]) ? ` (${number(low[k])} to ${number(high[k])})` : "";
    return `${name}: ${number(values[k])}${band}`;
  });
  return [dayName(data.days[k]), ...lines];
}

function timeChart(holder, allSeries, description) {
  const { days } = data;
  const width = holder.clientWidth;
  const [left, right] = [30, width - 8];
  const margin = days.at(-1) - days[0] < 7 ? 5 : 0;
  const [first, last] = [days[0] - margin, days.at(-1) + margin];
  const x = (day) => left + ((right - left) * (day - first)) / (last - first);
  const events = planEvents(x, (day) => day >= first && day <= last, width);
  const top = events.height + 10;
  const bottom = top + (width < 500 ? 220 : 300);
  const peak = (series) => (series.high ?? series.values).reduce((most, v) => (v > most ? v : most), 0.5);
  const ticks = valueTicks(1.06 * Math.max(...allSeries.map(peak)));
  const y = (value) => bottom - ((bottom - top) * value) / ticks.at(-1);

  const label = (text, at, anchor) => svg("text", { ...at, class: "axis", "text-anchor": anchor }, text);
  const cursor = svg("path", { stroke: "var(--ink)", "stroke-width": 0.7 });
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom + 28}`, role: "img", "aria-label": description },
    ...ticks.flatMap((tick) => [
      svg("path", { d: `M${left},${y(tick)}H${right}`, stroke: `var(--${tick ? "rule" : "muted"})` }),
      label(`${tick}`, { x: left - 6, y: y(tick) + 4 }, "end"),
    ]),
    ...dateTicks(first, last, (right - left) / 60).flatMap(([day, text]) => [
      svg("path", { d: `M${x(day)},${bottom}v4`, stroke: "var(--muted)" }),
      label(text, { x: Math.min(x(day), width - textWidth(text) / 2), y: bottom + 18 }, "middle"),
    ]),
    ...events.draw(top, bottom),
    ...allSeries.flatMap((series) => seriesShapes(series, x, y)),
    cursor,
  );

  function point(pointer) {
    const at = pointer.clientX - picture.getBoundingClientRect().left;
    const distance = (k) => Math.abs(x(days[k]) - at);
    const nearest = days.reduce((best, _, k) => (distance(k) < distance(best) ? k : best), 0);
    const near = (day) => day !== null && Math.abs(x(day) - at) < 5;
    cursor.setAttribute("d", `M${x(days[nearest])},${top}V${bottom}`);
    showTip(pointer, [
      ...readOut(allSeries, nearest),
      ...data.events.filter((event) => near(event.day)).map((event) => `${dayName(event.day)}: ${event.name}`),
      ...data.events.filter((event) => near(event.leaves)).map((event) => `Leaves the window: ${event.name}`),
    ]);
  }
  onPoint(picture, point, () => cursor.removeAttribute("d"));
  holder.replaceChildren(picture, legend(allSeries, events.anyExit), html("p", { class: "note" }, events.key));
}
