// The charts. Each node that has led has a hue, and the first few are drawn strong, with a dash.

const DASHES = ["none", "9 3", "2 3", "12 3 2 3", "5 5", "8 3 2 3 2 3"];
const SPELL_ROWS = 45;
const LINE_HEIGHT = 14;
const GOLDEN_ANGLE = 137.5;

// A number for each node with a hue: the leaders, and where those are few, the longest in the ranking.
let styles = new Map();

function chooseStyles() {
  const nodes = [...new Set([...data.leaders, ...data.labels.slice(0, DASHES.length).keys()])];
  styles = new Map(nodes.slice(0, Math.max(data.leaders.length, DASHES.length)).map((node, style) => [node, style]));
}

function hue(node) {
  const style = styles.get(node);
  if (style === undefined) return "";
  return `--hue: ${style < DASHES.length ? `var(--hue${style})` : `oklch(var(--lightness) 0.15 ${(style * GOLDEN_ANGLE) % 360})`}`;
}

const point = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function addLine(parent, path, style) {
  const look = style < DASHES.length ? { class: "line strong", "stroke-dasharray": DASHES[style] } : { class: "line" };
  add(parent, "path", { d: path, ...look });
}

function addDots(parent, points) {
  add(parent, "path", { class: "dots", d: points.map((at) => `M${at}h0`).join("") });
}

function addNode(chart, node) {
  return add(chart.svg, "g", { "data-node": node, style: hue(node), class: styles.has(node) ? "" : "other" });
}

function addLabel(parent, label, x, y, room) {
  const text = add(parent, "text", { class: "halo", x, y }, label);
  const characters = [...label];
  while (characters.length > 1 && text.getComputedTextLength() > room) {
    characters.length = Math.floor(characters.length * 0.9);
    text.textContent = `${characters.join("")}…`;
  }
}

// Names lines at the right edge, moved apart where they would overlap.
function addEndLabels(chart, ends) {
  ends = ends.map((end) => ({ ...end, lineY: end.y })).sort((a, b) => a.y - b.y);
  ends.forEach((end, index) => (end.y = Math.max(end.y, index ? ends[index - 1].y + LINE_HEIGHT : 0)));
  ends.reduceRight((limit, end) => (end.y = Math.min(end.y, limit)) - LINE_HEIGHT, chart.bottom);
  for (const { parent, label, y, lineY } of ends) {
    add(parent, "line", { class: "leader", x1: chart.right + 3, y1: lineY, x2: chart.right + 16, y2: y });
    addLabel(parent, label, chart.right + 19, y, chart.width - chart.right - 21);
  }
}

// For each node, its unbroken runs of [index of the state, value]. The strongest come last, to lie on top.
function runsByNode(states, entries) {
  const byNode = new Map();
  states.forEach(({ sample }, index) => {
    for (const [node, value] of new Map(entries(sample))) {
      if (!byNode.has(node)) byNode.set(node, []);
      const runs = byNode.get(node);
      if (runs.at(-1)?.at(-1)[0] === index - 1) runs.at(-1).push([index, value]);
      else runs.push([[index, value]]);
    }
  });
  const weakness = (node) => styles.get(node) ?? styles.size + node;
  return [...byNode].sort(([a], [b]) => weakness(b) - weakness(a));
}

function drawRanks(states) {
  const ranks = Math.max(...data.samples.map((sample) => sample.top.length));
  const row = ranks > 15 ? 18 : 28;
  const chart = frame("ranks", ranks * row);
  if (!chart) return;
  // More columns than this would be a tangle.
  const columns = Math.max(Math.floor((chart.right - chart.left) / (data.periods ? 7 : 24)), 2);
  const crowded = states.length > columns;
  if (crowded) {
    const [from, to] = range();
    states = Array.from({ length: columns }, (_, index) => to - ((to - from) * (columns - 1 - index)) / (columns - 1))
      .map((at) => ({ mark: at, sample: sampleAt(at) }));
  }
  document.getElementById("rank-note").textContent = crowded ? `at ${columns} evenly spaced moments; zoom in for more` : "";
  const y = (rank) => chart.top + (rank + 0.5) * row;
  const x = (index) => chart.x(states[index].mark);
  for (let rank = 0; rank < ranks; rank++) level(chart, y(rank), rank + 1);

  const [ends, names] = [[], []];
  for (const [node, runs] of runsByNode(states, (sample) => sample.top.map((node, rank) => [node, rank]))) {
    const parent = addNode(chart, node);
    const path = runs.map((run) => bumps(run.map(([index, rank]) => [x(index), y(rank)]))).join("");
    const tips = runs.flatMap((run) => [run[0], run.at(-1)]);
    addLine(parent, path, styles.get(node));
    addDots(parent, tips.map(([index, rank]) => point(x(index), y(rank))));
    add(parent, "path", { class: "reach", d: path });
    const [lastIndex, lastRank] = runs.at(-1).at(-1);
    const longest = runs.reduce((a, b) => (b.length > a.length ? b : a));
    if (lastIndex === states.length - 1) ends.push({ parent, label: data.labels[node], y: y(lastRank) });
    else if (row > 20) names.push({ node, x: x(longest[0][0]), y: y(longest[0][1]) - 10, length: longest.length });
  }
  addEndLabels(chart, ends);
  addNames(chart, names.filter(({ length }) => length > 2 || states.length * 40 < chart.right - chart.left));
}

// A node holds its rank, and swings to the next just before that is reported.
function bumps(points) {
  return points.map(([x, y], index) => {
    if (index === 0) return `M${point(x, y)}h0`;
    const [before, height] = points[index - 1];
    const start = Math.max(before, x - 40);
    const middle = (start + x) / 2;
    return `H${start.toFixed(1)}C${point(middle, height)} ${point(middle, y)} ${point(x, y)}`;
  }).join("");
}

// Names the nodes that are gone by the right edge, longest stay first, where there is room.
function addNames(chart, names) {
  const [placed, room] = [[], 76];
  for (const name of names.sort((a, b) => b.length - a.length)) {
    if (name.x + room > chart.right || placed.some(({ x, y }) => y === name.y && Math.abs(x - name.x) < room + 6)) continue;
    placed.push(name);
    addLabel(addNode(chart, name.node), data.labels[name.node], name.x, name.y, room);
  }
}

function drawScores(states) {
  const entries = (sample) => [
    ...sample.top.map((node, rank) => [node, sample.scores[rank]]),
    ...data.tracked.map((node, index) => [node, sample.tracked[index]]).filter(([, score]) => score !== null),
  ];
  const chart = frame("scores", 220);
  const y = valueAxis(chart, states.flatMap(({ sample }) => entries(sample).map(([, score]) => score)));
  const ends = [];
  for (const [node, runs] of runsByNode(states, entries)) {
    const parent = addNode(chart, node);
    const line = (run) => run.map(([index, score]) => point(chart.x(states[index].mark), y(score))).join("L");
    const path = runs.map((run) => `M${line(run)}h1`).join("");
    addLine(parent, path, styles.get(node));
    addDots(parent, runs.filter((run) => run.length === 1).map(line));
    add(parent, "path", { class: "reach", d: path });
    const [lastIndex, lastScore] = runs.at(-1).at(-1);
    if (lastIndex === states.length - 1) ends.push({ parent, label: data.labels[node], y: y(lastScore), node });
  }
  addEndLabels(chart, ends.sort((a, b) => a.node - b.node).slice(0, 15));
}

// A row of bars for each of the `members` of any state, in the order of their first spells.
function drawSpells(id, states, members) {
  const nodes = runsByNode(states, (sample) => members(sample).map((node) => [node, true])).map(([node, runs]) => {
    const spells = runs.map((run) => [states[run[0][0]].at, states[run.at(-1)[0]].until]);
    return { node, spells, total: spells.reduce((sum, [from, to]) => sum + to - from, 0) };
  });
  const shown = nodes.sort((a, b) => b.total - a.total).slice(0, SPELL_ROWS);
  const row = shown.length > 20 ? LINE_HEIGHT : 18;
  const chart = frame(id, shown.length * row);
  if (!chart) return;
  document.getElementById(`${id}-note`).textContent =
    nodes.length > shown.length ? `the ${shown.length} of ${nodes.length} who stayed longest` : "";
  shown.sort((a, b) => a.spells[0][0] - b.spells[0][0]).forEach(({ node, spells }, index) => {
    const [parent, y, start] = [addNode(chart, node), chart.top + (index + 0.5) * row, chart.x(spells[0][0])];
    add(parent, "line", { class: "rule", x1: start, x2: chart.right, y1: y, y2: y });
    const bar = ([from, to]) => `M${point(chart.x(from), y - 5)}h${Math.max(chart.x(to) - chart.x(from), 2)}v10H${chart.x(from)}z`;
    add(parent, "path", { class: "spell", d: spells.map(bar).join("") });
    add(parent, "path", { class: "reach", d: `M${point(chart.left, y)}H${chart.right}` });
    // A name stands before its first bar, or else in the margin.
    const name = add(parent, "text", { class: "halo", x: start - 5, y, "text-anchor": "end" }, data.labels[node]);
    if (name.getComputedTextLength() > start - 5) {
      name.remove();
      addLabel(parent, data.labels[node], chart.right + 5, y, chart.width - chart.right - 5);
    }
  });
}

function drawSize(states) {
  const chart = frame("size", 140);
  const y = valueAxis(chart, [0, ...states.flatMap(({ sample }) => [sample.nodes, sample.edges])], 1);
  addEndLabels(chart, ["edges", "nodes"].map((label, style) => {
    const parent = add(chart.svg, "g", { style: "--hue: var(--ink)" });
    addLine(parent, `M${states.map(({ mark, sample }) => point(chart.x(mark), y(sample[label]))).join("L")}h1`, style);
    return { parent, label, y: y(states.at(-1).sample[label]) };
  }));
}

function drawLegend() {
  for (const row of document.querySelectorAll("tr[data-node]")) row.style.cssText = hue(Number(row.dataset.node));
  document.getElementById("legend")?.replaceChildren(...[...styles].slice(0, DASHES.length).map(([node, style]) => {
    const entry = document.createElement("span");
    [entry.dataset.node, entry.style.cssText] = [node, hue(node)];
    addLine(add(entry, "svg"), "M0 5H34", style);
    entry.appendChild(document.createElement("bdi")).textContent = data.labels[node];
    return entry;
  }));
}

function drawCharts() {
  const states = statesInView();
  chooseStyles();
  drawLegend();
  drawSpells("leaders", states, (sample) => sample.top.slice(0, 1));
  drawSpells("group", states, (sample) => sample.group);
  for (const draw of [drawRanks, drawScores, drawSize]) draw(states);
}
