// Scales and ticks. A tick is { at, text }, with `at` in the data's units.

const HOUR = 3_600_000;
const CLOCK_STEPS = [0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 336, 672, 2016, 8736]; // hours
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const linear =
  ([low, high], [from, to]) =>
  (value) =>
    from + ((value - low) / (high - low)) * (to - from);

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
}

// A range with round ends. It is at least `least` wide, so that rounding noise draws flat.
function numberAxis(values, count, { zero = false, least = 0 }) {
  let [low, high] = extent(zero || !values.length ? [0, ...values] : values);
  const lack = Math.max(least, 1e-4 * Math.abs(high), low || high ? 0 : 1) - (high - low);
  if (lack > 0) [low, high] = low === 0 ? [0, high + lack] : [low - lack / 2, high + lack / 2];
  const step = roundStep((high - low) / count);
  const [first, last] = [Math.floor(low / step + 1e-6), Math.ceil(high / step - 1e-6)];
  const decimals = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 12);
  const ticks = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
  return {
    range: [first * step, last * step],
    ticks: ticks.map((at) => ({ at, text: number(at, decimals) })),
  };
}

// Hours since the start: clock times where the study has a start, and else period numbers.
function timeAxis({ edges, start, dated }, width) {
  const range = [0, edges.at(-1)];
  if (start === null) {
    const periods = edges
      .slice(1)
      .map((end, t) => ({ at: (edges[t] + end) / 2, text: `${t + 1}` }));
    const step = Math.max(1, roundStep((periods.length * 30) / width));
    return { range, ticks: periods.filter((_, t) => (t + 1) % step === 0) };
  }
  const step = CLOCK_STEPS.find((hours) => (hours / range[1]) * width >= 52) ?? range[1];
  const grid = Math.min(step, 24);
  const ticks = [];
  for (
    let at = Math.ceil(start / HOUR / grid) * grid - start / HOUR;
    at <= range[1] + 1e-6;
    at += step
  ) {
    const moment = new Date(Math.round(start + at * HOUR));
    const time = moment.toISOString().slice(11, 16);
    const day = dated
      ? `${moment.getUTCDate()} ${MONTHS[moment.getUTCMonth()]}`
      : `day ${1 + Math.floor(moment / (24 * HOUR))}`;
    ticks.push({ at, text: time === "00:00" && range[1] > 24 ? day : time });
  }
  return { range, ticks };
}

function nameAxis(names) {
  const ticks = names.map((name, at) => ({ at, text: shortened(name, 18) }));
  return { range: [-0.5, names.length - 0.5], ticks };
}

// The labels under an axis, kept inside the drawing. One that would touch another is left out.
function tickLabels(ticks, x, y, width) {
  let taken = -Infinity;
  return ticks.flatMap(({ at, text }) => {
    const half = textWidth(text) / 2;
    const middle = clamp(x(at), half + 1, width - half - 1);
    if (middle - half < taken + 6) return [];
    taken = middle + half;
    return [
      svg("path", { class: "axis", d: `M${pair([x(at), y])}v4` }),
      svg("text", { x: middle, y: y + 17, "text-anchor": "middle" }, text),
    ];
  });
}

function mountTimeAxis(element, _, clock) {
  responsive(element, (width) => {
    const { range, ticks } = timeAxis(clock, width);
    const labels = tickLabels(ticks, linear(range, [0.5, width - 0.5]), 0, width);
    element.replaceChildren(fill(canvas(width, 22, "Time"), {}, labels));
  });
}
