// Fetches the page again and again, and takes over its data and text. The view stays as it is.

const REFRESH_MS = 2000;

async function refresh() {
  const response = await fetch(location.href);
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const [now, before] = [page, document].map((it) => it.getElementById("data"));
  if (now.textContent === before.textContent || drag) return;
  before.textContent = now.textContent;
  // Nodes are numbered anew each time.
  const label = data.labels[kept];
  const wasTimed = data.timed;
  data = JSON.parse(now.textContent);
  kept = data.labels.includes(label) ? data.labels.indexOf(label) : null;
  if (data.timed !== wasTimed) Object.assign(view, wholeRun());
  const scrolled = scrollY;
  for (const part of ["#about", "main"]) document.querySelector(part).replaceWith(page.querySelector(part));
  redraw();
  scrollTo(scrollX, scrolled);
}

async function keepUpToDate() {
  const status = document.getElementById("status");
  status.textContent = await refresh().then(
    () => "This page keeps itself up to date.",
    () => "The run does not answer, so this is the last that was seen of it.",
  );
  setTimeout(keepUpToDate, REFRESH_MS);
}

setTimeout(keepUpToDate, REFRESH_MS);
