// The four charts. Nodes are numbered by their time in the ranking; the first few get a hue and a dash.

const DASHES = ["none", "9 3", "2 3", "12 3 2 3", "5 5", "8 3 2 3 2 3"];
const GROUP_ROWS = 20;
const LINE_HEIGHT = 14;

const isStrong = (node) => node < DASHES.length;
const hue = (node) => (isStrong(node) ? `--hue: var(--hue${node})` : "");
const point = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function addLine(parent, path, style) {
  const look = isStrong(style) ? { class: "line strong", "stroke-dasharray": DASHES[style] } : { class: "line" };
  add(parent, "path", { d: path, ...look });
}

function addNode(chart, node) {
  return add(chart.svg, "g", { "data-node": node, style: hue(node) });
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
  return [...byNode].sort(([a], [b]) => b - a);
}

function drawRanks(states) {
  const ranks = Math.max(...data.samples.map((sample) => sample.top.length));
  const row = ranks > 15 ? 18 : 28;
  const chart = frame("ranks", ranks * row);
  if (!chart) return;
  // More columns than this would be a tangle.
  const columns = Math.max(Math.floor((chart.right - chart.left) / 24), 2);
  const crowded = states.length > columns;
  if (crowded) {
    const [from, to] = range();
    states = Array.from({ length: columns }, (_, index) => to - ((to - from) * (columns - 1 - index)) / (columns - 1))
      .map((at) => ({ at, sample: sampleAt(at) }));
  }
  document.getElementById("rank-note").textContent = crowded ? `at ${columns} evenly spaced moments; zoom in for more` : "";
  const y = (rank) => chart.top + (rank + 0.5) * row;
  const x = (index) => chart.x(states[index].at);
  for (let rank = 0; rank < ranks; rank++) level(chart, y(rank), rank + 1);

  const [ends, names] = [[], []];
  for (const [node, runs] of runsByNode(states, (sample) => sample.top.map((node, rank) => [node, rank]))) {
    const parent = addNode(chart, node);
    const path = runs.map((run) => bumps(run.map(([index, rank]) => [x(index), y(rank)]))).join("");
    const tips = runs.flatMap((run) => [run[0], run.at(-1)]);
    addLine(parent, path, node);
    add(parent, "path", { class: "dots", d: tips.map(([index, rank]) => `M${point(x(index), y(rank))}h0`).join("") });
    add(parent, "path", { class: "reach", d: path });
    const [lastIndex, lastRank] = runs.at(-1).at(-1);
    const longest = runs.reduce((a, b) => (b.length > a.length ? b : a));
    if (lastIndex === states.length - 1) ends.push({ parent, label: data.labels[node], y: y(lastRank) });
    else if (row > 20) names.push({ node, x: x(longest[0][0]), y: y(longest[0][1]) - 10, length: longest.length });
  }
  addEndLabels(chart, ends);
  addNames(chart, names.filter(({ length }) => !crowded || length > 2));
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
    const line = (run) => run.map(([index, score]) => point(chart.x(states[index].at), y(score))).join("L");
    const path = runs.map((run) => `M${line(run)}h1`).join("");
    addLine(parent, path, node);
    add(parent, "path", { class: "reach", d: path });
    const [lastIndex, lastScore] = runs.at(-1).at(-1);
    if (lastIndex === states.length - 1) ends.push({ parent, label: data.labels[node], y: y(lastScore), node });
  }
  addEndLabels(chart, ends.sort((a, b) => a.node - b.node).slice(0, 15));
}

function drawGroup(states) {
  const until = (index) => states[Math.min(index + 1, states.length - 1)].at;
  const members = runsByNode(states, (sample) => sample.group.map((node) => [node, true])).map(([node, runs]) => {
    const spells = runs.map((run) => [states[run[0][0]].at, until(run.at(-1)[0])]);
    return { node, spells, total: spells.reduce((sum, [from, to]) => sum + to - from, 0) };
  });
  const shown = members.sort((a, b) => b.total - a.total).slice(0, GROUP_ROWS);
  const row = 17;
  const chart = frame("group", shown.length * row);
  if (!chart) return;
  document.getElementById("group-note").textContent =
    members.length > shown.length ? `the ${shown.length} of ${members.length} who stayed longest` : "";
  shown.sort((a, b) => a.spells[0][0] - b.spells[0][0]).forEach(({ node, spells }, index) => {
    const [parent, y] = [addNode(chart, node), chart.top + (index + 0.5) * row];
    add(parent, "line", { class: "rule", x1: chart.left, x2: chart.right, y1: y, y2: y });
    const bar = ([from, to]) => `M${point(chart.x(from), y - 5)}h${Math.max(chart.x(to) - chart.x(from), 1)}v10H${chart.x(from)}z`;
    add(parent, "path", { class: "spell", d: spells.map(bar).join("") });
    add(parent, "path", { class: "reach", d: `M${point(chart.left, y)}H${chart.right}` });
    addEndLabels(chart, [{ parent, label: data.labels[node], y }]);
  });
}

function drawSize(states) {
  const chart = frame("size", 140);
  const y = valueAxis(chart, [0, ...states.flatMap(({ sample }) => [sample.nodes, sample.edges])], 1);
  addEndLabels(chart, ["edges", "nodes"].map((label, style) => {
    const parent = add(chart.svg, "g", { style: "--hue: var(--ink)" });
    addLine(parent, `M${states.map(({ at, sample }) => point(chart.x(at), y(sample[label]))).join("L")}h1`, style);
    return { parent, label, y: y(states.at(-1).sample[label]) };
  }));
}

function drawLegend() {
  data.labels.slice(0, DASHES.length).forEach((label, node) => {
    const entry = document.getElementById("legend").appendChild(document.createElement("span"));
    entry.dataset.node = node;
    addLine(add(entry, "svg"), "M0 5H34", node);
    entry.appendChild(document.createElement("bdi")).textContent = label;
    for (const element of document.querySelectorAll(`[data-node="${node}"]`)) element.style.cssText = hue(node);
  });
}

function drawCharts() {
  const states = statesInView();
  for (const draw of [drawRanks, drawScores, drawGroup, drawSize]) draw(states);
}
