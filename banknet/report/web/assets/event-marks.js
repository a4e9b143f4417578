// Event labels that never overlap: names in lanes if all fit, and numbers with a key if not.

const LANE = 16;
const MOST_LANES = 4;

function clash(one, other, stems) {
  if (one.lane === other.lane) return one.left < other.right + 5 && other.left < one.right + 5;
  const [lower, upper] = one.lane < other.lane ? [one, other] : [other, one];
  return stems && lower.left - 2 < upper.stem && upper.stem < lower.right + 2;
}

// A label that fits nowhere is left out.
function placeLabels(marks, room, beside) {
  const placed = [];
  for (const { text, stem } of [...marks].reverse()) {
    const width = textWidth(text);
    const lefts = beside ? [stem + 4, stem - 4 - width] : [Math.min(stem - width / 2, room - width)];
    const label = lefts
      .filter((left) => left >= 0 && left <= room - width)
      .flatMap((left) =>
        Array.from({ length: MOST_LANES }, (_, lane) => ({ text, stem, left, right: left + width, lane })),
      )
      .find((option) => !placed.some((other) => clash(option, other, beside)));
    if (label) placed.push(label);
  }
  return placed;
}

function planEvents(x, isShown, room) {
  const title = (event) => `${event.number}\u00a0${shortened(event.name, 40)}`;
  const numbered = (events, when) =>
    placeLabels(events.map((event) => ({ text: `${event.number}`, stem: x(event[when]) })), room, false);
  const events = data.events.filter((event) => isShown(event.day));
  const exits = data.events.filter((event) => event.leaves !== null && isShown(event.leaves));
  const names = placeLabels(events.map((event) => ({ text: title(event), stem: x(event.day) })), room, true);
  const named = names.length === events.length;
  const labels = named ? names : numbered(events, "day");
  const key = data.events.filter((event) => (events.includes(event) ? !named : exits.includes(event)));
  const height = LANE * Math.max(0, ...labels.map((label) => label.lane + 1));

  function draw(top, bottom) {
    const line = (at, from, to) => svg("path", { d: `M${at},${from}V${to}`, stroke: "var(--pale)" });
    const text = (label, base, kind) =>
      svg("text", { x: label.left, y: base - LANE * label.lane, class: kind }, label.text);
    return [
      ...events.map((event) => line(x(event.day), top, bottom)),
      ...(named ? labels.map((label) => line(label.stem, top, top - LANE * (label.lane + 1))) : []),
      ...labels.map((label) => text(label, top - 5, "event-label")),
      ...exits.map((event) => svg("path", { d: `M${x(event.leaves)},${top + 9}l-5,-8h10z`, fill: "var(--muted)" })),
      ...numbered(exits, "leaves").map((label) => text({ ...label, lane: -label.lane }, top + 21, "axis")),
    ];
  }
  return { height, draw, anyExit: exits.length > 0, key: key.map(title).join(" · ") };
}
