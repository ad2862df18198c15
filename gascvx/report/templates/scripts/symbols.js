// The symbols of the charts and the map.

const ring = (corners, turn = 0) =>
  Array.from({ length: corners }, (_, k) => turn + (2 * Math.PI * k) / corners).map((a) => [
    Math.cos(a),
    Math.sin(a),
  ]);
const OUTLINES = {
  square: ring(4, Math.PI / 4).map(([x, y]) => [1.35 * x, 1.35 * y]),
  triangle: ring(3, -Math.PI / 2).map(([x, y]) => [1.4 * x, 1.4 * y]),
  hexagon: ring(6),
  diamond: ring(4).map(([x, y]) => [1.2 * x, 1.2 * y]),
  bowtie: [
    [-1, -0.75],
    [1, 0.75],
    [1, -0.75],
    [-1, 0.75],
  ],
  arrow: [
    [1.1, 0],
    [-0.7, 0.75],
    [-0.7, -0.75],
  ],
};
const SHAPES = {
  entry: "square",
  compressor: "hexagon",
  "control valve": "diamond",
  valve: "bowtie",
};

// The path of a shape, or of a kind of element. Whatever has no outline is a circle.
function symbol(kind, [x, y], r, angle = 0) {
  const outline = OUTLINES[SHAPES[kind] ?? kind];
  if (!outline)
    return `M${pair([x - r, y])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const [cos, sin] = [r * Math.cos(angle), r * Math.sin(angle)];
  return `${polyline(outline.map(([a, b]) => [x + a * cos - b * sin, y + a * sin + b * cos]))}Z`;
}
