// The map's lines and symbols. Marks that look alike share one path, which keeps large maps fast.

class Batch {
  paths = new Map();

  add(look, style, d) {
    const key = `${look}|${style}`;
    this.paths.set(key, (this.paths.get(key) ?? "") + d);
  }

  drawn() {
    return [...this.paths].map(([key, d]) => {
      const [look, style] = key.split("|");
      return svg("path", { class: look, style, d });
    });
  }
}

const isRunning = (item, t) => item.look?.[t] === "running";
const isFlagged = (item, t) => Boolean(item.conflict || item.short?.[t]);

// Give every node and arc its place `at` on the screen, and the radius `r` of its symbol.
function placeElements({ nodes, arcs }, view, t) {
  const r = Math.round(10 * clamp(0.075 * view.spacing, 1.3, view.width < 600 ? 5.5 : 7)) / 10;
  for (const node of nodes) {
    node.at = view.place(node);
    node.r =
      node.kind === "junction"
        ? Math.round(6 * r) / 10
        : node.kind === "entry"
          ? Math.max(r, 3)
          : r;
  }
  for (const arc of arcs) {
    const [from, to] = [nodes[arc.tail].at, nodes[arc.head].at];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const bend = (arc.bend ?? 0) * Math.min(1, 90 / (Math.hypot(dx, dy) || 1));
    arc.at = [from[0] + dx / 2 - bend * dy, from[1] + dy / 2 + bend * dx];
    Object.assign(arc, {
      course: [from, arc.at, to],
      angle: Math.atan2(dy, dx),
      length: Math.hypot(dx, dy),
    });
    const sizes = { compressor: Math.max(4, 1.45 * r), "control valve": 1.05 * r, valve: 1.05 * r };
    arc.r = isRunning(arc, t) ? Math.max(9, 1.8 * r) : (sizes[arc.kind] ?? 0);
  }
  return r;
}

function colourOf(layer, ...nodes) {
  const values = nodes.map((node) => layer?.valueAt(node) ?? null);
  if (values.includes(null)) return "var(--grey)";
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return `var(--ramp-${layer.shades[layer.starts.slice(1).filter((start) => mean >= start).length]})`;
}

function mapMarks({ nodes, arcs, widest }, view, t, layer, r) {
  const [lines, small, large] = [new Batch(), new Batch(), new Batch()];
  for (const arc of arcs.filter((arc) => view.shows(arc.at, arc.length + 20))) {
    const flow = arc.flow?.[t];
    const share =
      flow === undefined ? 0.2 : Math.ceil(5 * Math.sqrt(Math.min(1, Math.abs(flow) / widest))) / 5;
    const width = (1 + share * (1.6 + 0.6 * r)).toFixed(1);
    const colour = colourOf(layer, nodes[arc.tail], nodes[arc.head]);
    if (flow === 0) lines.add("pipe idle", "", polyline(arc.course));
    else lines.add("pipe", `stroke: ${colour}; stroke-width: ${width}`, polyline(arc.course));
    if (flow && !arc.r && arc.length > 26 + 2 * r) {
      small.add(
        "arrow",
        `fill: ${colour}`,
        symbol("arrow", arc.at, 3.2 + 1.05 * width, arc.angle + (flow < 0 ? Math.PI : 0)),
      );
    }
  }
  const shown = (items) => items.filter((item) => view.shows(item.at, 20));
  for (const node of shown(nodes)) {
    const look = r > 2.5 || node.kind === "entry" ? "node" : "node plain";
    small.add(look, `fill: ${colourOf(layer, node)}`, symbol(node.kind, node.at, node.r));
    if (node.stores) large.add("store", "", symbol("ring", node.at, node.r + 4.5));
  }
  const running = new Batch();
  for (const arc of shown(arcs).filter((arc) => arc.r)) {
    const batch = isRunning(arc, t) ? running : arc.kind === "compressor" ? large : small;
    const look = `active ${arc.look?.[t] ?? "off"} ${arc.r < 4 ? "plain" : ""}`;
    batch.add(look, "", symbol(arc.kind, arc.at, arc.r, arc.kind === "valve" ? arc.angle : 0));
  }
  for (const item of shown([...nodes, ...arcs]).filter((item) => isFlagged(item, t))) {
    running.add("flag", "", symbol("ring", item.at, item.r + 7));
  }
  return [lines, small, large, running].flatMap((batch) => batch.drawn());
}

// The legend lists only what this network has.
function mapLegend({ nodes, arcs }) {
  const keys = [];
  const add = (name, look, d, present) =>
    present && keys.push(legendKey(name, svg("path", { class: look, d })));
  const mark = (kind, r) => symbol(kind, [0, 0], r);
  add(
    "compressor on",
    "active running",
    mark("compressor", 8),
    arcs.some((arc) => arc.look?.includes("running")),
  );
  for (const kind of ["compressor", "control valve", "valve"]) {
    const some = arcs.filter((arc) => arc.kind === kind);
    const seen = (look) => some.some((arc) => arc.look?.includes(look));
    add("regulating", "active regulating", mark(kind, 7), seen("regulating"));
    add("valve open", "active open", mark(kind, 7), seen("open"));
    add(`${kind} bypassed`, "active bypassed", mark(kind, 7), seen("bypassed"));
    add(
      `${kind} ${kind === "compressor" ? "off" : "closed"}`,
      "active off",
      mark(kind, 7),
      seen("off"),
    );
    add(
      kind,
      "active off",
      mark(kind, 7),
      some.some((arc) => !arc.look),
    );
  }
  for (const kind of ["entry", "exit"])
    add(
      kind,
      "node key",
      mark(kind, 5),
      nodes.some((node) => node.kind === kind),
    );
  add(
    "store",
    "store",
    mark("ring", 7),
    nodes.some((node) => node.stores),
  );
  add(
    "no flow",
    "pipe idle",
    "M-9 0H9",
    arcs.some((arc) => arc.flow?.includes(0)),
  );
  add(
    "goes short",
    "flag",
    mark("ring", 7),
    nodes.some((node) => node.short),
  );
  add(
    "in conflict",
    "flag",
    mark("ring", 7),
    [...nodes, ...arcs].some((item) => item.conflict),
  );
  return html("ul", { class: "legend" }, keys);
}

function colourScale({ name, unit, starts, shades, decimals }) {
  const steps = shades.map((shade, k) =>
    html(
      "li",
      { style: `border-color: var(--ramp-${shade})` },
      html("span", {}, number(starts[k], decimals), k === shades.length - 1 && k > 0 && "+"),
    ),
  );
  return [html("b", {}, name, html("span", {}, ` (${unit})`)), html("ol", {}, steps)];
}
