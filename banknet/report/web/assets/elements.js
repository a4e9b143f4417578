// Elements, tooltips and spelling. Text enters the page only as text nodes, never as markup.

const DAY = 86400000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function number(value, digits = 2, signed = false) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value).toFixed(digits);
  return (Number(size) === 0 ? "" : value < 0 ? "−" : signed ? "+" : "") + size;
}

function percent(share, signed = false, digits = 0) {
  return Number.isFinite(share) ? `${number(100 * share, digits, signed)}%` : "–";
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(names, most = 12) {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

function dayName(day) {
  const date = new Date(day * DAY);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

function shortened(text, most) {
  const characters = [...text];
  return characters.length > most ? characters.slice(0, most - 1).join("") + "…" : text;
}

// The place of the last of the rising `days` that is not after `day`, or else the first.
function lastBy(days, day) {
  return Math.max(days.findLastIndex((each) => each <= day), 0);
}

function showTip(pointer, lines) {
  const tip = byId("tip");
  tip.replaceChildren(...lines.map((line) => html("div", {}, line)));
  tip.hidden = false;
  tip.style.left = "0";
  const fitsRight = pointer.clientX + tip.offsetWidth + 20 < innerWidth;
  const left = fitsRight ? pointer.clientX + 14 : pointer.clientX - tip.offsetWidth - 14;
  tip.style.left = `${Math.max(left, 4)}px`;
  tip.style.top = `${Math.min(pointer.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}

// A finger leaves as soon as it lifts, so after a tap the tip stays until the next one.
function onPoint(node, point, leave = () => {}) {
  const end = () => {
    hideTip();
    leave();
  };
  node.addEventListener("pointermove", point);
  node.addEventListener("click", point);
  node.addEventListener("pointerleave", (pointer) => {
    if (pointer.pointerType !== "touch") end();
    else addEventListener("pointerdown", end, { once: true, capture: true });
  });
}
