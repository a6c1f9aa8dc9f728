// Following a node, the tooltip and zooming.

const tip = document.getElementById("tip");
const whole = document.getElementById("whole");
const axisChoice = document.getElementById("axis");
let kept = null;
let drag = null;

function nodeAt(event) {
  const element = event.target.closest?.("[data-node]");
  return element ? Number(element.dataset.node) : null;
}

function follow(node) {
  for (const element of document.querySelectorAll(".followed")) element.classList.remove("followed");
  for (const element of document.querySelectorAll(`[data-node="${node}"]`)) element.classList.add("followed");
  document.body.classList.toggle("following", node !== null);
}

function redraw() {
  drawCharts();
  whole.hidden = !view.range;
  axisChoice.hidden = !data.timed || data.periods;
  follow(kept);
}

function describe(sample, node) {
  const lines = [];
  if (node !== null) {
    const rank = sample.top.indexOf(node);
    const score = sample.scores[rank] ?? sample.tracked[data.tracked.indexOf(node)] ?? null;
    const facts = [rank < 0 ? "not ranked" : `rank ${rank + 1}`];
    if (score !== null) facts.push(`score ${number(score)}`);
    if (sample.group.includes(node)) facts.push("in the group");
    lines.push(data.labels[node], facts.join(", "));
  }
  const times = [...new Set([sample.time, sample.reported])];
  if (data.timed) lines.push(data.dates ? times.map(localDate).join(" to ") : `time ${times.join(" to ")}`);
  lines.push(`seq ${number(sample.seq)}: ${number(sample.nodes)} nodes, ${number(sample.edges)} edges`);
  return lines.join("\n");
}

const pixelIn = (chart, event) => event.clientX - chart.svg.getBoundingClientRect().left;

document.addEventListener("pointerover", (event) => follow(nodeAt(event) ?? kept));
document.addEventListener("focusin", (event) => follow(nodeAt(event) ?? kept));

document.addEventListener("pointermove", (event) => {
  for (const mark of document.querySelectorAll(".cursor, .selection")) mark.remove();
  const chart = drag?.chart ?? event.target.closest?.("section > svg")?.chart;
  tip.hidden = !chart;
  if (!chart) return;
  const at = chart.at(pixelIn(chart, event));
  const x = chart.x(at);
  for (const { chart: { svg, top, bottom } } of document.querySelectorAll("section > svg")) {
    add(svg, "line", { class: "cursor", x1: x, x2: x, y1: top, y2: bottom });
    if (drag) {
      const start = chart.x(drag.at);
      add(svg, "rect", { class: "selection", x: Math.min(x, start), width: Math.abs(x - start), y: top, height: bottom - top });
    }
  }
  tip.textContent = describe(sampleAt(at), nodeAt(event) ?? kept);
  tip.style.left = `${Math.max(Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20), 0)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
});

document.addEventListener("pointerdown", (event) => {
  const chart = event.button === 0 && event.target.closest?.("section > svg")?.chart;
  drag = chart ? { chart, at: chart.at(pixelIn(chart, event)) } : null;
});

document.addEventListener("pointerup", (event) => {
  const ends = drag && [drag.at, drag.chart.at(pixelIn(drag.chart, event))].sort((a, b) => a - b);
  const dragged = ends && drag.chart.x(ends[1]) - drag.chart.x(ends[0]) > 8;
  drag = null;
  if (dragged) {
    view.range = ends;
    redraw();
  } else if (event.button === 0 && !event.target.closest?.(".controls")) {
    kept = nodeAt(event) === kept ? null : nodeAt(event);
    follow(kept);
  }
});

document.addEventListener("pointercancel", () => (drag = null));
document.documentElement.addEventListener("pointerleave", () => (tip.hidden = true));

function showWholeRun() {
  view.range = null;
  redraw();
}

whole.addEventListener("click", showWholeRun);
axisChoice.addEventListener("change", (event) => {
  view.axis = event.target.value;
  showWholeRun();
});
addEventListener("resize", redraw);
redraw();
