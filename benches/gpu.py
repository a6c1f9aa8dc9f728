#!/usr/bin/env python3
"""Times all harmonic scores on the GPU beside all cores, and checks that the bytes are the same.

It builds the program with the feature `gpu`. Times are those of whole processes. After the graphs
that are named comes a generated scale-free one, with ten edges for each node.
"""

import argparse
import filecmp
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

sys.dont_write_bytecode = True
from speed.program import build, duration, print_header, print_row, quickest, timed  # noqa: E402
from speed.workloads import preferential  # noqa: E402


def score(program: str, graph: Path, device: str, output: Path) -> None:
    with output.open("wb") as scores:
        command = [program, "scores", str(graph), "-q", "--undirected", "--device", device]
        subprocess.run(command, stdout=scores, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, metavar="GRAPH")
    parser.add_argument("--nodes", type=int, default=1_000_000, help="of the generated graph")
    parser.add_argument("--program", help="time this program, and build none")
    arguments = parser.parse_args()
    program = arguments.program or build("--features", "gpu")
    print_header("All scores", f"{os.cpu_count()} threads", "GPU", "speed-up")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        generated = folder / f"scale-free-{arguments.nodes}"
        with generated.open("w") as lines:
            lines.writelines(f"{u} {v}\n" for u, v in preferential(arguments.nodes, 10))
        for graph in [*arguments.graphs, generated]:
            cpu, gpu = (
                quickest(partial(timed, partial(score, program, graph, device, folder / device)))
                for device in ["cpu", "gpu"]
            )
            if not filecmp.cmp(folder / "cpu", folder / "gpu", shallow=False):
                sys.exit(f"{graph}: the GPU printed other bytes than the CPU")
            print_row(graph.name, duration(cpu), duration(gpu), f"{cpu / gpu:.2f}×")


if __name__ == "__main__":
    main()
