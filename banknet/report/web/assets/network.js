// A network on its fixed rings.

const BEND = 0.08;
const PULL = 0.45;

function arrow(link, place, dot, style) {
  const [[x0, y0], [x1, y1]] = [place(link.from), place(link.to)];
  // A lagged arrow bends more, to clear a same-day twin.
  const bend = BEND * (1 + Math.min(link.lag, 3));
  // Links between rings are pulled off the rim, where they would hide the banks.
  const centre = place({ x: 0, y: 0 });
  const [cx, cy] = [(x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)].map(
    (at, axis) => at + (link.across ? PULL * (centre[axis] - at) : 0),
  );
  const length = Math.hypot(x1 - cx, y1 - cy);
  const [ux, uy] = [(x1 - cx) / length, (y1 - cy) / length];
  const head = Math.max(1.3 * dot, 4.5);
  const back = (along, aside = 0) =>
    `${(x1 - along * ux - aside * uy).toFixed(1)},${(y1 - along * uy + aside * ux).toFixed(1)}`;
  const neck = 1.1 * dot + head;
  return svg(
    "g",
    // Plain opacity would make the browser paint each arrow on a layer of its own.
    { class: link.lag ? "link lagged" : "link", "stroke-opacity": style.opacity, "fill-opacity": style.opacity },
    svg("path", {
      d: `M${x0},${y0}Q${cx},${cy} ${back(neck)}`,
      fill: "none",
      stroke: style.colour,
      "stroke-width": (0.6 + 3 * Math.min(link.weight, 0.6)) * style.scale,
      "stroke-dasharray": link.lag ? "5 3" : "none",
    }),
    svg("path", { d: `M${back(1.1 * dot)}L${back(neck, 0.36 * head)}L${back(neck, -0.36 * head)}z`, fill: style.colour }),
  );
}

function outwardLabel(text, [x, y], angle, reach, kind) {
  const [across, up] = [Math.cos(angle), Math.sin(angle)];
  const side = (lean, choices) => choices[Math.abs(lean) < 0.35 ? 0 : lean > 0 ? 1 : 2];
  const attributes = {
    x: x + reach * across,
    y: y - reach * up + side(up, [4, -1, 9]),
    class: kind,
    "text-anchor": side(across, ["middle", "start", "end"]),
  };
  return svg("text", attributes, text);
}

function ringLabels(frame, place, size) {
  const roomy = size > 260;
  const tickers = data.rings.tickers && roomy;
  const names = data.groups.map(({ code, name, ring }) => {
    const reach = ring.radius * size + 3;
    if (!(data.rings.names && roomy)) {
      return outwardLabel(shortened(code, 10), place(ring), ring.angle, reach, "group-name");
    }
    const vertical = Math.sin(ring.angle) >= 0 ? Math.PI / 2 : -Math.PI / 2;
    return outwardLabel(shortened(name, 22), place(ring), vertical, reach + (tickers ? 14 : 0), "group-name");
  });
  const ticker = (bank) =>
    outwardLabel(shortened(bank.ticker, 10), place(bank), bank.angle, 1.5 * data.rings.dot * size, "ticker");
  return [...(tickers ? frame.banks.map(ticker) : []), ...names];
}

function drawNetwork(holder, frame, links, isColoured) {
  const width = holder.clientWidth;
  const size = width / 2.2;
  const top = data.rings.halfHeight * size + 4;
  const dot = data.rings.dot * size;
  const place = ({ x, y }) => [width / 2 + x * size, top - y * size];
  const colourOf = (bank) => data.groups[bank.group].ring.colour;
  const circle = (item, r, more) => svg("circle", { cx: place(item)[0], cy: place(item)[1], r, ...more });

  const coloured = links.filter(isColoured);
  const opacity = Math.min(Math.max(14 / Math.sqrt(coloured.length), 0.25), 0.9);
  const scale = Math.sqrt(Math.min(size / 340, 1) * Math.min(400 / links.length, 1));
  const arrows = [
    ...links
      .filter((link) => !isColoured(link))
      .map((link) => [link, arrow(link, place, dot, { colour: "var(--pale)", opacity: 0.8 * opacity, scale })]),
    ...coloured.map((link) => [link, arrow(link, place, dot, { colour: colourOf(link.from), opacity, scale })]),
  ];
  const picture = svg("svg", {
    viewBox: `0 0 ${width} ${2 * top}`,
    role: "img",
    "aria-label": `The network on ${dayName(frame.day)}`,
  });

  function focus(bank) {
    picture.classList.toggle("focused", bank !== null);
    for (const [link, node] of arrows) node.classList.toggle("near", link.from === bank || link.to === bank);
  }
  function bankDot(bank) {
    const node = circle(bank, dot, { class: "bank", fill: colourOf(bank), "stroke-width": 2 * dot });
    node.dataset.ticker = bank.ticker;
    const { sent, received } = frame.degrees.get(bank);
    const point = (pointer) => {
      focus(bank);
      const where = `${bank.ticker}, ${data.groups[bank.group].name}`;
      showTip(pointer, [bank.name, where, `Sends ${sent}, receives ${received}`]);
    };
    onPoint(node, point, () => focus(null));
    return node;
  }

  for (const { ring } of data.groups) {
    picture.append(circle(ring, ring.radius * size, { fill: ring.colour, opacity: 0.09 }));
  }
  for (const [, node] of arrows) picture.append(node);
  picture.append(...frame.banks.map(bankDot), ...ringLabels(frame, place, size));
  holder.replaceChildren(picture);
}

function describe(frame) {
  if (!frame.banks.length) return "This window could not be estimated.";
  const { links, banks } = frame;
  const across = `${links.filter((link) => link.across).length} ${data.terms.across}`;
  const lagged = data.timed ? `, ${links.filter((link) => link.lag).length} lagged` : "";
  const degree = number((2 * links.length) / banks.length);
  return `${counted(banks.length, "bank")}, ${counted(links.length, "link")} (${across}${lagged}), ${degree} per bank`;
}

function drawEvent() {
  const frames = data.events[byId("event").value].frames.map(frameAt);
  // Without direction: an arrow that only turned round is no new link.
  const pair = (link) => JSON.stringify([link.from.ticker, link.to.ticker].sort());
  ["Before", "After"].forEach((side, k) => {
    const [frame, id] = [frames[k], side.toLowerCase()];
    const others = new Set(frames[1 - k].links.map(pair));
    byId(`${id}-title`).replaceChildren(
      `${side}: ${dayName(frame.day)}`,
      html("div", { class: "note" }, describe(frame)),
    );
    drawNetwork(byId(id), frame, frame.links, (link) => !others.has(pair(link)));
  });
}
