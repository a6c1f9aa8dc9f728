#!/usr/bin/env python3
"""Replays a million mixed updates on scale-free graphs of 10⁷ and 10⁸ edges.

It builds the program, installs NumPy and Arrow under target/, and prints the table of
docs/performance.md. The larger graph takes 2 GB of temporary files, and 6 GiB to generate.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from speed import program  # noqa: E402
from speed.program import Program, duration, print_header, print_row  # noqa: E402
from speed.workloads import Workload  # noqa: E402

LINKS = 10
UPDATES = 1_000_000


def write(edges: int, prefix: str, graph: Path, log: Path) -> None:
    """Barabási and Albert's model: each edge leads to a random end of an earlier one."""
    import numpy as np
    import pyarrow as pa
    from pyarrow import compute, csv

    def append(file: Any, signs: list[Any], chosen: Any) -> None:
        ends = [pa.array(it[chosen]).cast(pa.string()) for it in (sources, targets)]
        columns = signs + [compute.binary_join_element_wise(prefix, it, "") for it in ends]
        options = csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
        csv.write_csv(pa.table(columns, names=list("abc"[: len(columns)])), file, options)

    rng = np.random.default_rng(1)
    sources = np.arange(edges, dtype=np.int32) // LINKS + 1
    # End 2i is the source of edge i and end 2i + 1 its target, which is itself an earlier end.
    end = (rng.random(edges) * 2 * LINKS * (sources - 1)).astype(np.int32)
    while (waiting := np.flatnonzero(end & 1)).size:
        end[waiting] = end[end[waiting] // 2]
    targets = np.where(sources > 1, sources[end // 2], 0)
    changed = rng.choice(edges, UPDATES, replace=False)
    inserted = rng.random(UPDATES) < 0.5
    with open(graph, "wb") as file:
        for chosen in np.array_split(np.delete(np.arange(edges), changed[inserted]), 100):
            append(file, [], chosen)
    with open(log, "wb") as file:
        append(file, [pa.array(np.where(inserted, "+", "-"))], changed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[10**7, 10**8])
    parser.add_argument("--memory", default="3G", help="nearmost's --memory")
    parser.add_argument("--binary", help="time this program instead of building one")
    options = parser.parse_args()
    program.restart_with("numpy", "pyarrow")
    binary = options.binary or program.build()
    print_header("Edges", "labels", "to the first report", "updates a second", "peak memory")
    for edges in options.edges:
        for labels, prefix in [("numbers", ""), ("text", "user-")]:
            with tempfile.TemporaryDirectory() as folder:
                run = Program(binary, Workload(labels, [], []), Path(folder))
                graph, log = Path(folder, "graph.txt"), Path(folder, "updates.log")
                write(edges, prefix, graph, log)
                flags = ["--graph", str(graph), "--memory", options.memory]
                start, _ = run.time_and_memory("replay", run.write("empty.log", []), *flags)
                whole, peak = run.time_and_memory("replay", str(log), *flags)
            rate = f"{round(UPDATES / (whole - start), -3):,.0f}"
            print_row(f"{edges:,}", labels, duration(start), rate, f"{peak / 2**30:.1f} GiB")


if __name__ == "__main__":
    main()
