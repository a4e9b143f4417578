// The system's chart and the chosen country's.

// A value for every window, on straight lines through the checked dates.
function betweenChecks(points, column) {
  let next = 0;
  return Float64Array.from(data.days, (day) => {
    while (next < points.length - 1 && points[next][0] < day) next++;
    const [from, to] = [points[Math.max(next - 1, 0)], points[next]];
    if (day >= to[0] || from === to) return to[column];
    return from[column] + ((to[column] - from[column]) * (day - from[0])) / (to[0] - from[0]);
  });
}

const unitsOf = (scaled) => (scaled ? "Degree over its mean in all windows" : "Links per bank");

function degreeSeries(stored, scaled) {
  return Object.entries(stored).map(([degree, { values, mean, band }]) => {
    const unit = scaled ? (mean ?? NaN) : 1;
    const bound = (column) =>
      band && betweenChecks(band, column).map((reach, k) => Math.max(values[k] + reach, 0) / unit);
    return {
      degree,
      name: data.names[degree],
      colour: data.colours[degree],
      values: values.map((value) => value / unit),
      low: bound(1),
      high: bound(2),
    };
  });
}

function drawSystem() {
  const scaled = byId("system-scaled").checked;
  const split = data.groups.length > 1 && !scaled;
  const allSeries = degreeSeries(data.system, scaled).slice(0, split ? 3 : 1);
  byId("system-units").textContent = unitsOf(scaled);
  if (data.floor && split) {
    const estimated = (k) => Number.isFinite(allSeries[0].values[k]);
    const values = betweenChecks(data.floor, 1).map((value, k) => (estimated(k) ? value : NaN));
    allSeries.push({ name: "Noise floor", colour: "var(--ink)", dashed: true, values });
  }
  timeChart(byId("system-chart"), allSeries, "Average degree of the system over time");
}

function drawCountry() {
  const group = data.groups.find(({ code }) => code === byId("country").value);
  const scaled = byId("scaled").checked;
  const allSeries = degreeSeries(group.series, scaled);
  const latest = data.days.indexOf(data.frames.days[data.frames.latest]);
  timeChart(byId("country-chart"), allSeries, `Degrees of ${group.name} over time`);
  byId("country-now").replaceChildren(
    ...allSeries.map(({ degree, name, values }) =>
      html("div", {}, name, html("b", { id: degree }, number(values[latest]))),
    ),
  );
  byId("country-name").textContent = group.name;
  byId("country-units").textContent = unitsOf(scaled);
  for (const part of ["verdict", "evidence", "sends", "receives"]) byId(part)?.replaceChildren(group[part]);
}
