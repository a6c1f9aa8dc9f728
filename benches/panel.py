#!/usr/bin/env python3
"""Times the weekly panel of a log beside a loop over NetworkX, and checks every cell.

It builds the program, and needs NetworkX. LOG has the lines `source target seconds`, in time order.
Both sides run on one thread, from the file to all scores.
"""

import argparse
import gzip
import json
import math
import subprocess
import sys
from collections import defaultdict
from functools import partial
from pathlib import Path

import networkx

sys.dont_write_bytecode = True
from speed.program import build, print_header, print_row, quickest, timed  # noqa: E402

WEEK = 7 * 86_400
FIRST_MONDAY = 4 * 86_400
Panel = dict[tuple[int, str], float]


def by_networkx(log: Path, panel: Panel) -> None:
    weeks: dict[int, networkx.Graph] = defaultdict(networkx.Graph)
    with gzip.open(log, "rt") if log.suffix == ".gz" else log.open() as lines:
        for source, target, time in map(str.split, lines):
            if source != target:
                weeks[(int(time) - FIRST_MONDAY) // WEEK + 1].add_edge(source, target)
    # The last week is not over.
    for week, graph in list(weeks.items())[:-1]:
        for node, score in networkx.harmonic_centrality(graph).items():
            panel[FIRST_MONDAY + week * WEEK, node] = score


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, metavar="LOG")
    parser.add_argument("--program", help="time this program, and build none")
    arguments = parser.parse_args()
    command = [arguments.program or build(), "scores", arguments.log, "-q", "--threads", "1"]
    expected: Panel = {}
    theirs = timed(partial(by_networkx, arguments.log, expected))

    print_header("Panel", "rows", "time", "rows a second", "faster than NetworkX")
    for name, every in [("weekly", "7d"), ("each hour, over the last week", "1h")]:
        run = partial(subprocess.run, [*command, "--window", "7d", "--every", every], check=True)
        lines = run(stdout=subprocess.PIPE).stdout.splitlines()
        ours = quickest(partial(timed, partial(run, stdout=subprocess.DEVNULL)))
        ratio = ""
        if every == "7d":
            found = {(row["time"], row["node"]): row["score"] for row in map(json.loads, lines)}
            assert found.keys() == expected.keys()
            assert all(math.isclose(found[cell], expected[cell]) for cell in found)
            ratio = f"{theirs / ours:.0f}×"
        print_row(name, f"{len(lines):,}", f"{ours:.3f} s", f"{len(lines) / ours:,.0f}", ratio)


if __name__ == "__main__":
    main()
