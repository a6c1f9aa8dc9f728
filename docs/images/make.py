#!/usr/bin/env python3
"""Makes the pictures of the dashboard and the page from a generated log.

Needs tmux, and Chromium on PATH or named by CHROMIUM.
"""

import argparse
import html
import itertools
import math
import os
import random
import re
import shlex
import subprocess
import tempfile
import time
import unicodedata
from pathlib import Path

HERE = Path(__file__).resolve().parent
COLUMNS, ROWS = 104, 20
CELL_WIDTH, CELL_HEIGHT = 9, 18
START = 1_704_067_200
DAY = 86_400
COLOURS = ["#12161b", "#f47067", "#57c46a", "#e6c229", "#4d9fe6", "#e08fbe", "#56c8d8", "#e6eaef"]


def calls(days: int = 180, per_day: int = 150) -> str:
    """Calls among 400 places with made-up names, each of which is busy for a season."""
    rng = random.Random(7)
    starts = ["Al", "Bre", "Cor", "Dun", "El", "Fen", "Gar", "Hol", "Iv", "Kel"]
    starts += ["Lin", "Mar", "Nor", "Os", "Pen", "Ros", "Sel", "Tor", "Wes", "Yar"]
    ends = ["by", "cote", "dale", "den", "field", "ford", "gate", "ham", "holm", "hurst"]
    ends += ["ley", "mere", "mouth", "ness", "stead", "stow", "ton", "vale", "wick", "worth"]
    names = [start + end for start, end in itertools.product(starts, ends)]
    rng.shuffle(names)
    seasons = [(rank**-0.9, rng.uniform(0, days), rng.uniform(25, 70)) for rank in range(4, 404)]
    lines = []
    for day in range(days):
        weights = [size * math.exp(-(((day - peak) / span) ** 2)) for size, peak, span in seasons]
        count = round(per_day * (0.6 + 0.6 * day / days))
        for second in sorted(rng.randrange(DAY) for _ in range(count)):
            caller, called = rng.choices(names, weights)[0], rng.choice(names)
            lines.append(f"{caller} {called} {START + day * DAY + second}\n")
    return "".join(lines)


def screenshot(page: Path, picture: Path, width: int, height: int) -> None:
    with tempfile.TemporaryDirectory() as profile:
        command = [os.environ.get("CHROMIUM", "chromium"), f"--user-data-dir={profile}"]
        command += ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
        command += ["--disable-background-networking", "--disable-component-update"]
        command += ["--disable-sync", "--hide-scrollbars", "--disable-lcd-text"]
        command += ["--no-sandbox"] if os.geteuid() == 0 else []
        command += [f"--window-size={width},{height}", f"--screenshot={picture}", page.as_uri()]
        subprocess.run(command, check=True, capture_output=True, timeout=120)


def capture_dashboard(program: Path, folder: Path) -> str:
    """The dashboard in tmux, with its colours, while a log is still being fed to it."""
    feed = folder / "feed"
    os.mkfifo(feed)
    flags = "--window 21d --group 3 --state run --checkpoint-every 2s --dashboard -q -k 12"
    command = f"{shlex.quote(str(program))} stream {flags} < feed"
    tmux = ["tmux", "-u", "-f", os.devnull, "-S", str(folder / "tmux")]
    size = ["-x", str(COLUMNS), "-y", str(ROWS)]
    subprocess.run([*tmux, "new-session", "-d", *size, "-c", str(folder), command], check=True)
    try:
        lines = (folder / "calls.log").read_text().splitlines(keepends=True)
        with feed.open("w") as pipe:
            for first in range(0, 12_000, 40):
                pipe.writelines(lines[first : first + 40])
                pipe.flush()
                time.sleep(0.02)
            return subprocess.check_output([*tmux, "capture-pane", "-p", "-e"], text=True)
    finally:
        subprocess.run([*tmux, "kill-server"], check=False)


def restyle(style: dict[str, str], codes: list[int]) -> None:
    """Applies the ANSI attributes that the dashboard uses."""
    while codes:
        code = codes.pop(0)
        if code == 0:
            style.clear()
        elif code in (1, 2):
            style.update({"font-weight": "bold"} if code == 1 else {"opacity": "0.6"})
        elif code in (39, 49):
            style.pop("color" if code == 39 else "background", None)
        elif 30 <= code <= 48:
            colour = code % 10
            if colour == 8:
                colour, codes = codes[1], codes[2:]
            style["color" if code < 40 else "background"] = COLOURS[colour % 8]


def terminal_page(capture: str) -> str:
    """The captured screen as HTML, one box for each cell."""
    style: dict[str, str] = {}
    cells = []
    for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", capture, re.DOTALL):
        if not character:
            restyle(style, [int(code or 0) for code in codes.split(";")])
        elif character == "\n":
            cells.append("<br>")
        else:
            width = CELL_WIDTH * (2 if unicodedata.east_asian_width(character) == "W" else 1)
            css = "".join(f"{name}:{value};" for name, value in style.items())
            cells.append(f'<span style="width:{width}px;{css}">{html.escape(character)}</span>')
    return (
        f'<!doctype html><meta charset="utf-8"><style>body{{margin:12px;white-space:pre;'
        f"background:{COLOURS[0]};color:{COLOURS[7]};"
        f'font:15px/{CELL_HEIGHT}px "DejaVu Sans Mono",monospace}}'
        f"span{{display:inline-block;vertical-align:top}}</style><body>{''.join(cells)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default=HERE / "../../target/release/nearmost")
    program = Path(parser.parse_args().program).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "calls.log").write_text(calls())
        flags = "calls.log --window 7d --every 7d -k 5 --group 3 --html calls.html -q"
        replay = [str(program), "replay", *flags.split()]
        subprocess.run(replay, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        screenshot(folder / "calls.html", HERE / "page.png", 1100, 1100)

        screen = folder / "dashboard.html"
        screen.write_text(terminal_page(capture_dashboard(program, folder)), encoding="utf-8")
        width, height = COLUMNS * CELL_WIDTH + 24, ROWS * CELL_HEIGHT + 24
        screenshot(screen, HERE / "dashboard.png", width, height)


if __name__ == "__main__":
    main()
