// The names on the map. The most important go first, and a name that would hide something is left out.

const CELL = 3; // pixels
const [LINE, SYMBOL, TAKEN] = [1, 2, 3];
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [1, 1],
  [-1, -1],
  [-1, 1],
];
const MOST_CALLOUTS = 12;

// What lies on each small cell of the drawing.
class Ground {
  constructor({ width, height }) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1 });
    this.cells = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  visit({ x, y, w, h }, action) {
    const cell = (value, most) => Math.floor(clamp(value, 0, most) / CELL);
    for (let row = cell(y, this.height); row <= cell(y + h, this.height); row++) {
      for (let column = cell(x, this.width); column <= cell(x + w, this.width); column++) {
        action(row * this.columns + column);
      }
    }
  }

  cover(box, kind) {
    this.visit(box, (at) => (this.cells[at] = Math.max(this.cells[at], kind)));
  }

  coverLine([x, y], [toX, toY], kind) {
    const steps = Math.min(600, Math.ceil(Math.hypot(toX - x, toY - y) / CELL)) || 1;
    for (let k = 0; k <= steps; k++) {
      this.cover(
        { x: x + ((toX - x) * k) / steps, y: y + ((toY - y) * k) / steps, w: 0, h: 0 },
        kind,
      );
    }
  }

  cost(box, prices) {
    if (box.x < 2 || box.y < 2 || box.x + box.w > this.width - 2 || box.y + box.h > this.height - 2)
      return Infinity;
    let sum = 0;
    this.visit(box, (at) => (sum += prices[this.cells[at]]));
    return sum;
  }
}

// Rank 0 is a callout: it may stand further off, on a leader, and cover lines and small symbols.
function labelOf(item, t, chosen) {
  const name = shortened(item.id);
  if (item.conflict) return { rank: 0, look: "flagged", lines: [name] };
  if (item.short?.[t]) return { rank: 0, look: "flagged", lines: [name], size: item.short[t] };
  if (isRunning(item, t)) return { rank: 0, look: "running", lines: [name], size: 1e9 };
  if (item === chosen) return { rank: 0, look: "chosen", lines: [name] };
  const ranks = { compressor: 1, entry: 2, "control valve": 3, exit: 3, valve: 4, junction: 5 };
  return { rank: item.stores ? 1 : ranks[item.kind], look: "", lines: [name] };
}

function bestSpot(ground, { item, rank, lines }) {
  const w = Math.max(...lines.map((line, k) => textWidth(line, !rank && !k))) + 2;
  const h = lines.length * LINE_HEIGHT;
  const prices = rank ? [0, 1, Infinity, Infinity] : [0, 3, 5, Infinity];
  let best = { cost: rank ? 6 : Infinity };
  for (const away of rank ? [0] : [0, 16, 36, 64, 100]) {
    for (const [dx, dy] of SIDES) {
      const reach = (item.clear + CELL + 2 + away) * (dx && dy && away ? 0.75 : 1);
      const [x, y] = [item.at[0] + dx * reach, item.at[1] + dy * reach];
      const box = { x: x + ((dx - 1) * w) / 2, y: y + ((dy - 1) * h) / 2, w, h };
      if (!dx) box.x = clamp(box.x, 2, ground.width - w - 2);
      const cost = ground.cost(box, prices) + (dx && dy ? 2 : 0) + 0.6 * away;
      if (cost < best.cost) best = { cost, box, leader: away ? [x, y] : null };
    }
  }
  return best;
}

function mapLabels({ nodes, arcs }, view, t, chosen) {
  const ground = new Ground(view);
  for (const { course } of arcs.filter((arc) => view.shows(arc.at, arc.length))) {
    ground.coverLine(course[0], course[1], LINE);
    ground.coverLine(course[1], course[2], LINE);
  }
  const labels = [...nodes, ...arcs]
    .filter((item) => view.shows(item.at))
    .map((item) => ({ item, ...labelOf(item, t, chosen) }))
    .filter(({ rank }) => rank !== undefined);
  for (const { item, rank } of labels) {
    const r = (item.clear =
      item.r + (isFlagged(item, t) || item === chosen ? 7 : item.stores ? 5 : 0));
    ground.cover(
      { x: item.at[0] - r, y: item.at[1] - r, w: 2 * r, h: 2 * r },
      rank ? SYMBOL : TAKEN,
    );
  }
  // In a crowd nobody could tell which node a name belongs to, so only the main ones are named.
  const lowest = view.spacing > 60 ? 5 : view.spacing > 40 ? 3 : view.spacing > 25 ? 2 : 1;
  const weight = ({ item, size }) => (item === chosen ? 1e12 : (size ?? 0));
  labels.sort((a, b) => a.rank - b.rank || weight(b) - weight(a));
  const wanted = labels.filter(({ rank }, k) =>
    rank ? rank <= lowest : k < MOST_CALLOUTS || lowest === 5,
  );

  return wanted.flatMap((label) => {
    const { box, leader } = bestSpot(ground, label);
    if (!box) return [];
    ground.cover({ ...box, x: box.x - 5, w: box.w + 10 }, TAKEN);
    const rows = label.lines.map((line, k) =>
      svg(
        "text",
        { x: box.x + 1, y: box.y + 11 + k * LINE_HEIGHT, class: k ? "more" : undefined },
        line,
      ),
    );
    if (leader) {
      const share =
        label.item.clear / Math.hypot(...leader.map((v, axis) => v - label.item.at[axis]));
      const from = label.item.at.map((v, axis) => v + share * (leader[axis] - v));
      ground.coverLine(from, leader, SYMBOL);
      rows.unshift(svg("path", { d: polyline([from, leader]) }));
    }
    return svg("g", { class: `label ${label.look}` }, rows);
  });
}
