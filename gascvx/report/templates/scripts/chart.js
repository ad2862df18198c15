// One chart for all curves and dots. chart_specs.py describes what it is given.

function pointsOf(series, clock) {
  if (series.shape === "steps") {
    return series.y.flatMap((y, t) => [
      [clock.edges[t], y],
      [clock.edges[t + 1], y],
    ]);
  }
  return series.y.map((y, k) => [(series.x ?? clock.edges)[k], y]);
}

// The stretches between the points that have no value.
function stretches(points) {
  const found = [[]];
  for (const point of points) point[1] === null ? found.push([]) : found.at(-1).push(point);
  return found.filter((stretch) => stretch.length);
}

function seriesMarks(series, lines, floor) {
  const look = { class: `series ${series.look}`, style: `color: var(--${series.colour})` };
  if (series.shape === "dots") {
    const r = lines.flat().length > 200 ? 2 : 4.5;
    const d = lines
      .flat()
      .map((at) => symbol(series.marker, at, r))
      .join("");
    return svg("g", look, svg("path", { class: "dots", d }));
  }
  const closed = (line) => `${polyline(line)}V${floor}H${line[0][0]}Z`;
  const area =
    series.look === "filled" && svg("path", { class: "area", d: lines.map(closed).join("") });
  return svg("g", look, area, svg("path", { class: "line", d: lines.map(polyline).join("") }));
}

function horizontalAxis({ x }, values, clock, width) {
  if (!x) return timeAxis(clock, width);
  return x.names ? nameAxis(x.names) : numberAxis(values, Math.max(2, width / 80), x);
}

function detailsAtTime(spec, clock, hours) {
  const after = clock.edges.findIndex((edge) => edge > hours);
  const t = after < 0 ? clock.labels.length - 1 : Math.max(0, after - 1);
  const rows = spec.series.map((series) => {
    const [name, value] =
      series.shape === "steps"
        ? [series.name, series.y[t]]
        : [`${series.name}, at the end`, series.y[t + 1]];
    return [name, number(value, spec.decimals)];
  });
  return { t, title: `${clock.labels[t]} · ${spec.unit || spec.title}`, rows };
}

function drawChart(spec, clock, width) {
  const [top, bottom] = [spec.y.title ? 28 : 8, spec.height - (spec.x?.title ? 40 : 23)];
  const lines = spec.series.map((series) => stretches(pointsOf(series, clock)));
  const [xs, ys] = [0, 1].map((axis) => lines.flat(2).map((point) => point[axis]));
  const vertical = numberAxis(
    ys,
    Math.max(2, (bottom - top) / (spec.height < 150 ? 25 : 40)),
    spec.y,
  );
  const left = 9 + Math.max(22, ...vertical.ticks.map(({ text }) => textWidth(text)));
  const right = width - 6;
  const horizontal = horizontalAxis(spec, xs, clock, right - left);
  const [x, y] = [linear(horizontal.range, [left, right]), linear(vertical.range, [bottom, top])];
  const placed = ([a, b]) => [x(a), y(b)];

  const grid = vertical.ticks.flatMap(({ at, text }, k) => [
    svg("path", { class: k ? "grid" : "axis", d: `M${pair([left, y(at)])}H${right}` }),
    svg("text", { x: left - 7, y: y(at) + 4, "text-anchor": "end" }, text),
  ]);
  const band = svg("rect", { class: "band", y: top, height: bottom - top, width: 0 });
  const marks = spec.series.map((series, k) =>
    seriesMarks(
      series,
      lines[k].map((line) => line.map(placed)),
      y(clamp(0, ...vertical.range)),
    ),
  );
  const under = { x: (left + right) / 2, y: spec.height - 5, "text-anchor": "middle" };
  const drawing = canvas(width, spec.height, spec.title);
  const tipped = spec.series.flatMap(({ tips = [], x: across, y: up }) =>
    tips.map((details, k) => ({ details, at: placed([across[k], up[k]]) })),
  );

  function point(event) {
    const at = pointerAt(event, drawing);
    if (spec.x) return showTip(event, nearest(tipped, at, 30)?.details);
    const details = detailsAtTime(spec, clock, linear([left, right], horizontal.range)(at[0]));
    const [from, to] = clock.edges.slice(details.t, details.t + 2).map(x);
    fill(band, { x: from, width: to - from }, []);
    showTip(event, details);
  }
  const leave = () => (band.setAttribute("width", 0), hideTip());
  return fill(drawing, { pointermove: point, click: point, pointerleave: leave }, [
    band,
    grid,
    marks,
    tickLabels(horizontal.ticks, x, bottom, width),
    spec.y.title && svg("text", { x: 1, y: 14 }, spec.y.title),
    spec.x?.title && svg("text", under, spec.x.title),
  ]);
}

function mountChart(element, spec, clock) {
  const named = spec.series.filter((series) => series.name);
  const keys = named.map((series) => {
    const sample =
      series.shape === "dots"
        ? [[0, 0]]
        : [
            [-9, 0],
            [9, 0],
          ];
    return legendKey(series.name, seriesMarks(series, [sample], 6));
  });
  const plot = html("div", { style: `min-height: ${spec.height}px` });
  const unit = spec.unit && html("span", {}, ` (${spec.unit})`);
  const legend = keys.length > (spec.x?.names ? 0 : 1) && html("ul", { class: "legend" }, keys);
  element.append(html("figcaption", {}, html("b", {}, spec.title, unit), legend), plot);
  responsive(plot, (width) => plot.replaceChildren(drawChart(spec, clock, width)));
}
