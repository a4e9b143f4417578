// Links painted on a stage that is already in the page. Their shapes come with the data.

// One date of a slider. A window that failed has no nodes.
function frameAt(network, index) {
  const { nodes, starts, which, widths, source, target, lag, arrow, marked } = network;
  const links = [];
  for (let k = starts[index]; k < starts[index + 1]; k++) {
    const id = which[k];
    const ends = { from: nodes[source[id]], to: nodes[target[id]] };
    links.push({ id, ...ends, lag: lag[id], arrow: arrow[id], marked: marked[id], width: widths[k] });
  }
  const tones = network.tones.subarray(index * nodes.length, (index + 1) * nodes.length);
  return { index, day: network.days[index], links, tones, nodes: nodes.filter((_, k) => tones[k]) };
}

const touches = (node) => (link) => link.from === node || link.to === node;
const isAcross = (link) => link.from.country !== link.to.country;
const reaches = (country) => (link) => !country || link.from.country === country || link.to.country === country;

function partners(links, node) {
  const own = links.filter(touches(node)).sort((one, other) => other.width - one.width);
  return [...new Set(own.map((link) => (link.from === node ? link.to : link.from).short_name))];
}

function linkShape(network, shapes, link) {
  const point = (k) => `${shapes[2 * k][link.id]},${shapes[2 * k + 1][link.id]}`;
  const colour = network.colours[Number(link.marked)];
  const curve = svg("path", {
    d: `M${point(0)}Q${point(1)} ${point(2)}`,
    fill: "none",
    stroke: colour,
    "stroke-width": link.width,
    "stroke-dasharray": link.lag ? "5 4" : "none",
  });
  const head = link.arrow ? [svg("path", { class: "head", d: `M${point(3)}L${point(4)}L${point(5)}z`, fill: colour })] : [];
  // Plain opacity would make the browser paint each link on a layer of its own.
  const opacity = { "stroke-opacity": network.opacity, "fill-opacity": network.opacity };
  return svg("g", { class: link.lag ? "link lagged" : "link", ...opacity }, curve, ...head);
}

// Returns a function that draws some of a frame's links.
function networkChart(holder, network) {
  const stages = [...holder.querySelectorAll(".stage")];
  let [frame, links, drawn] = [null, [], []];
  function paint() {
    const stage = stages.find((each) => getComputedStyle(each).display !== "none") ?? stages[0];
    drawn = links.map((link) => [link, linkShape(network, network.shapes[stage.dataset.size], link)]);
    for (const each of stages) each.querySelector(".links").replaceChildren();
    for (const [, shape] of drawn) stage.querySelector(".links").append(shape);
    stage.querySelectorAll("circle").forEach((circle, k) => {
      circle.setAttribute("fill", network.fills[frame.tones[k]]);
      circle.setAttribute("stroke", frame.tones[k] ? "var(--navy)" : "var(--pale)");
    });
  }
  for (const stage of stages) {
    stage.querySelectorAll("circle").forEach((circle, k) => {
      const node = network.nodes[k];
      const point = (pointer) => {
        stage.classList.add("focused");
        for (const [link, shape] of drawn) shape.classList.toggle("near", touches(node)(link));
        showTip(pointer, describeNode(network, node, frame));
      };
      onPoint(circle, point, () => {
        stage.classList.remove("focused");
        for (const [, shape] of drawn) shape.classList.remove("near");
      });
    });
  }
  matchMedia("(min-width: 720px)").addEventListener("change", paint);
  return (next, chosen = next.links) => {
    [frame, links] = [next, chosen.toSorted((one, other) => one.marked - other.marked)];
    paint();
  };
}

function describeFrame(network, { index, links, nodes }) {
  const reason = network.reasons[network.reason[index]];
  if (reason || !nodes.length) return reason || "This window could not be estimated.";
  if (!network.ofBanks) return `${counted(links.length, "link")}, ${links.filter((link) => link.lag).length} of them dashed`;
  const across = countryNames.size > 1 ? ` (${links.filter(isAcross).length} ${data.terms.across})` : "";
  const degree = number((2 * links.length) / nodes.length);
  return `${counted(nodes.length, "bank")}, ${counted(links.length, "link")}${across}, ${degree} per bank`;
}

function describeNode({ ofBanks, nodes, shading }, node, frame) {
  const heading = ofBanks ? [node.name, `${node.code} · ${countryNames.get(node.country)}`] : [node.short_name];
  if (!frame.nodes.includes(node)) return [...heading, "Not in this window"];
  if (shading) heading.push(`${shading[0]} ${percent(shading[1][frame.index * nodes.length + nodes.indexOf(node)])}`);
  const [plain, lagged] = [false, true].map((lag) => listed(partners(frame.links.filter((link) => !!link.lag === lag), node)));
  const links = [plain && `Linked to ${plain}`, lagged && `Linked with a lag to ${lagged}`].filter(Boolean);
  return [...heading, ...(links.length ? links : ["No links"])];
}
