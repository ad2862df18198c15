// Small helpers. Strings always become text nodes, so an id can never turn into markup.

const FLOW_UNIT = "× 1000 m³/h";
const LINE_HEIGHT = 14;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const canvas = (width, height, label) =>
  svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const extent = (values) =>
  values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
const pair = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;
const polyline = (points) => `M${points.map(pair).join("L")}`;

const formats = new Map();
function number(value, decimals = 2) {
  if (value === null) return "–";
  if (!formats.has(decimals)) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(decimals, new Intl.NumberFormat("en-US", digits));
  }
  return formats.get(decimals).format(Number(value.toFixed(decimals)) + 0);
}

const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;
function textWidth(text, bold = false) {
  ruler.font = `${bold ? 600 : 400} 12px ${fontFamily}`;
  return ruler.measureText(text).width;
}

function shortened(text, most = 28) {
  const letters = [...text];
  if (letters.length <= most) return text;
  return `${letters.slice(0, most / 2 - 1).join("")}…${letters.slice(-most / 2).join("")}`;
}

// Draw at the element's real width, and again when that changes, so that text keeps its size.
const redraws = new Map();
const resizes = new ResizeObserver((entries) =>
  requestAnimationFrame(() => entries.forEach(({ target }) => redraws.get(target)())),
);
function responsive(element, draw) {
  let drawn = 0;
  const redraw = () => {
    const width = element.clientWidth;
    if (width && width !== drawn) draw((drawn = width));
  };
  redraws.set(element, redraw);
  resizes.observe(element);
  redraw();
}

// Details are a title and rows of [name, value].
function detailsOf({ title, rows }) {
  const facts = rows.map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
  return [html("b", {}, title), html("dl", {}, facts)];
}

const tip = document.body.appendChild(html("div", { id: "tip", role: "tooltip", hidden: "" }));
const hideTip = () => (tip.hidden = true);
function showTip(event, details) {
  if (!details) return hideTip();
  tip.replaceChildren(...detailsOf(details));
  tip.hidden = false;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
  const above = event.clientY - tip.offsetHeight - 14;
  tip.style.left = `${clamp(event.clientX + 14, 8, room)}px`;
  tip.style.top = `${above > 8 ? above : event.clientY + 18}px`;
}

// A pointer's position in the drawing's own units.
function pointerAt(event, drawing) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    drawing.getScreenCTM().inverse(),
  );
  return [x, y];
}

function nearest(items, [x, y], within) {
  let best;
  for (const item of items) {
    const distance = Math.hypot(item.at[0] - x, item.at[1] - y);
    if (distance < within) [best, within] = [item, distance];
  }
  return best;
}

function legendKey(name, ...marks) {
  return html("li", {}, svg("svg", { viewBox: "-11 -9 22 18", "aria-hidden": true }, marks), name);
}
