// Uses a page as a reader would, and gives what it saw.
(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((element) => element.textContent);
  const fire = (target, type, clientX = 0) => target.dispatchEvent(new PointerEvent(type, { bubbles: true, clientX }));
  const scores = document.getElementById("scores");
  const box = scores.getBoundingClientRect();
  const seen = {
    table: texts("tbody th"),
    ranked: texts("#ranks [data-node] text"),
    members: texts("#group [data-node] text"),
    leaders: texts("#leaders [data-node] text"),
    leaderColours: new Set(all("#leaders .spell").map((bar) => getComputedStyle(bar).fill)).size,
    firstBars: ["leaders", "group"].map((id) => all(`#${id} .spell`).map((bar) => {
      const [{ chart }, { x, width }] = [document.getElementById(id), bar.getBBox()];
      return [x, x + width].map((pixel) => Math.round(chart.at(pixel) / 60) * 60);
    })[0]),
    loneScores: all("#scores .dots").filter((dots) => dots.getAttribute("d")).length,
    ticks: texts("#leaders > .tick"),
    overflows: [document.documentElement, ...all(".scrolls")].some((box) => box.scrollWidth > box.clientWidth),
    sizes: texts("#size g text"),
    tags: [...new Set(all("body *").map((element) => element.localName))].sort(),
    undrawable: all("svg *").filter((element) => /NaN|undefined|Infinity/.test(element.cloneNode().outerHTML)).length,
    paper: getComputedStyle(document.body).backgroundColor,
    dashes: all("#legend path").map((path) => path.getAttribute("stroke-dasharray")),
  };

  const line = document.querySelector('#ranks [data-node="0"] .reach');
  if (line) {
    fire(line, "pointerover");
    fire(line, "pointermove", box.right);
    seen.followedIn = [...new Set(all(".followed").map((element) => element.closest("[id], table").id || "table"))];
    seen.dimmed = Number(getComputedStyle(document.querySelector('#ranks [data-node="1"]')).opacity) < 0.5;
    seen.tip = document.getElementById("tip").textContent;
  }

  const ticks = () => texts("#size .tick").join();
  const before = ticks();
  fire(scores, "pointerdown", box.left + box.width * 0.3);
  fire(scores, "pointerup", box.left + box.width * 0.5);
  seen.zooms = ticks() !== before;
  document.getElementById("whole").click();
  seen.zoomsBack = ticks() === before;

  return { ...seen, faults, requests: performance.getEntriesByType("resource").length };
})()
