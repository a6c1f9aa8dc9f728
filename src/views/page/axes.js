// The data, the part of it in view, and the frame that every chart shares.

let data = JSON.parse(document.getElementById("data").textContent);
const wholeRun = () => ({ axis: data.timed ? "time" : "seq", range: null });
const view = wholeRun();
const DAY = 86400;

// Labels reach the document only through textContent.
function add(parent, name, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const position = (sample) => sample[view.axis];
const showsDates = () => view.axis === "time" && data.dates;
const number = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 6 });
const asDate = (seconds) => new Date(Math.min(seconds, 2.5e11) * 1000);
// Swedish dates are written as ISO 8601 has them.
const CLOCK = new Intl.DateTimeFormat("sv-SE", { timeZone: data.zone, dateStyle: "short", timeStyle: "medium" });
const localDate = (seconds) => CLOCK.format(asDate(seconds));
const zoneOffset = (seconds) => Date.parse(`${localDate(seconds).replace(" ", "T")}Z`) / 1000 - Math.floor(seconds) || 0;

function range() {
  return view.range ?? [position(data.samples[0]), position(data.samples.at(-1))];
}

// The state that holds at a position.
function sampleAt(at) {
  return data.samples.findLast((sample) => position(sample) <= at) ?? data.samples[0];
}

// The states in view. Each holds from `at` to `until`, and has its points at `mark`: in the middle
// of its period if it describes one.
function statesInView() {
  const [from, to] = range();
  const inside = data.samples.filter((sample) => position(sample) > from && position(sample) < to);
  const starts = [from, ...new Set(inside.map(position)), ...(data.periods ? [] : [to])];
  return starts.map((at, index) => {
    const [sample, until] = [sampleAt(at), starts[index + 1] ?? to];
    const mark = data.periods ? (at + Math.min(Math.max(sample.reported, at), until)) / 2 : at;
    return { at, until, mark, sample };
  });
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  const length = Math.min(Math.floor(to / step) - first + 1, 100);
  return Array.from({ length }, (_, index) => (first + index) * step + 0);
}

// Round times on the zone's clocks, counted as if that were UTC, each with the parts of it to show.
function roundDates(from, to, least) {
  if (least > 21 * DAY) {
    const months = [1, 2, 3, 6, 12].find((count) => count * 31 * DAY >= least) ?? 12 * roundStep(least / 365 / DAY);
    const month = (seconds) => (seconds / DAY / 365.2425) * 12;
    const starts = multiples(months, month(from) - 1, month(to) + 1).map((index) => Date.UTC(1970, index) / 1000);
    return starts.map((at) => [at, asDate(at).getUTCMonth() ? { month: "short" } : { year: "numeric" }]);
  }
  const steps = [1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 10800, 21600, 43200, DAY, 2 * DAY, 7 * DAY, 14 * DAY, 21 * DAY];
  const step = least < 1 ? roundStep(Math.max(least, 0.001)) : steps.find((size) => size >= least);
  const clock = step < 1
    ? { minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3 }
    : { hour: "2-digit", minute: "2-digit", second: step < 60 ? "2-digit" : undefined };
  const monday = step >= 7 * DAY ? 4 * DAY : 0;
  return multiples(step, from - monday, to - monday).map((at) => [at + monday, at % DAY ? clock : { day: "numeric", month: "short" }]);
}

function dateTicks(from, to, least) {
  return roundDates(from + zoneOffset(from), to + zoneOffset(to), least)
    .map(([at, parts]) => [at - zoneOffset(at - zoneOffset(at)), asDate(at).toLocaleString("en-GB", { timeZone: "UTC", ...parts })])
    .filter(([at]) => at >= from && at <= to);
}

function ticksAcross(count) {
  const [from, to] = range();
  const least = (to - from) / count || 1;
  if (showsDates()) return dateTicks(from, to, least);
  if (view.axis === "time") return multiples(roundStep(least), from, to).map((at) => [at, +at.toPrecision(12)]);
  return multiples(roundStep(Math.max(least, 1)), from, to).map((at) => [at, number(at)]);
}

// Empties a chart and draws its horizontal axis. Returns its measures, or null if there is no such chart.
function frame(id, height) {
  const svg = document.getElementById(id);
  if (!svg) return null;
  const [from, to] = range();
  const width = svg.getBoundingClientRect().width;
  const narrow = width < 600;
  const [left, right, top] = [narrow ? 40 : 64, width - (narrow ? 66 : 150), 10];
  const bottom = top + height;
  const x = (at) => (to > from ? left + ((at - from) / (to - from)) * (right - left) : right);
  const at = (pixel) => from + Math.min(Math.max((pixel - left) / (right - left), 0), 1) * (to - from);
  svg.replaceChildren();
  svg.setAttribute("height", bottom + 26);
  for (const [tick, text] of ticksAcross(Math.max((right - left) / (narrow ? 46 : 80), 2))) {
    add(svg, "line", { class: "rule", x1: x(tick), x2: x(tick), y1: top, y2: bottom + 4 });
    add(svg, "text", { class: "tick", x: x(tick), y: bottom + 16, "text-anchor": "middle" }, text);
  }
  svg.chart = { svg, left, right, top, bottom, width, x, at };
  return svg.chart;
}

function level(chart, y, text) {
  add(chart.svg, "line", { class: "rule", x1: chart.left, x2: chart.right, y1: y, y2: y });
  add(chart.svg, "text", { class: "tick", x: chart.left - 8, y, "text-anchor": "end" }, text);
}

// Draws a vertical axis that covers the values, and returns its scale.
function valueAxis(chart, values, leastStep = 0) {
  const least = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
  const greatest = values.reduce((a, b) => Math.max(a, b), least);
  const step = roundStep(Math.max(((greatest - least) * 28) / (chart.bottom - chart.top), leastStep) || 1);
  const low = Math.floor(least / step) * step;
  const high = Math.max(greatest, low + step);
  const y = (value) => chart.bottom - ((value - low) / (high - low)) * (chart.bottom - chart.top);
  const text = (value) => (value >= 1e6 ? `${number(value / 1e6)}M` : high >= 1e4 && value ? `${number(value / 1e3)}k` : number(value));
  for (const value of multiples(step, low - step / 2, high + step / 100)) level(chart, y(value), text(value));
  return y;
}
