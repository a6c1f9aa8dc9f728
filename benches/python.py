#!/usr/bin/env python3
"""Times the installed Python package on one thread, with each conversion, and checks its answers.

It needs `pip install . pandas networkx igraph networkit`. With no file it generates five workloads.
The first workload is also the one for all scores and for single updates.
"""

import argparse
import math
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import nearmost
import networkx
import numpy
import pandas

sys.dont_write_bytecode = True
from speed import peer, program, workloads  # noqa: E402
from speed.program import duration, print_header, print_row, quickest, timed  # noqa: E402

COMMAND = str(Path(sysconfig.get_path("scripts"), "nearmost"))


def best(work: Callable[[], object]) -> float:
    return quickest(lambda: timed(work))


def print_race(name: str, theirs: float, ours: float) -> None:
    print_row(name, duration(theirs), duration(ours), f"{theirs / ours:,.1f}")


def check(ours: Any, theirs: Any) -> None:
    if len(ours) != len(theirs) or not all(map(math.isclose, ours, theirs)):
        sys.exit("the answers differ")


def all_scores(workload: workloads.Workload) -> None:
    graph = networkx.Graph(workload.start + [(u, v) for _, u, v in workload.log])
    print_header(f"all scores of {workload.name}", "peer", "nearmost", "ratio")
    found: dict[int, float] = {}
    theirs = timed(lambda: found.update(networkx.harmonic_centrality(graph)))
    ours = partial(networkx.harmonic_centrality, graph, backend="nearmost")
    check(list(ours().values()), [found[node] for node in graph])
    print_race("NetworkX, and its back end", theirs, best(ours))

    other = igraph.Graph(list(graph.edges))
    ours = partial(nearmost.scores, other, threads=1)
    check([score for _, score in sorted(ours().items())], [it for _, it in sorted(found.items())])
    print_race("igraph, and `scores` of its graph", best(other.harmonic_centrality), best(ours))


def rankings(all_workloads: list[workloads.Workload]) -> None:
    """The peer's graph is built before its time starts."""
    print_header("top 10 of an edge array", "NetworKit", "nearmost", "ratio")
    for workload in all_workloads:
        middle = len(workload.log) // 2
        judge, edges = peer.Peer(workload, middle), numpy.array(workload.edges_after(middle))

        def ours(edges: Any = edges, directed: bool = workload.directed) -> list[Any]:
            return nearmost.rank(edges, directed=directed, threads=1).top

        check([score for _, score in ours()], judge.top_scores())
        is_sparse = len(edges) < 2 * judge.graph.numberOfNodes()
        theirs = min(best(partial(peer.ranking, judge.graph, it)) for it in {False, is_sparse})
        print_race(workload.name, theirs, best(ours))


def single_updates(workload: workloads.Workload) -> None:
    """These updates change nothing, so each time is an upper bound on what Python adds."""
    print_header("`Engine.insert` of a present edge", "the whole call")
    cases: list[tuple[str, Any, Any]] = [
        ("integers", int, {}),
        ("strings", "node {}".format, {}),
        ("with a report", int, {"emit": "all", "k": 1}),
    ]
    for name, label, keywords in cases:
        edges = [(label(u), label(v)) for u, v in workload.start]
        engine = nearmost.Engine(graph=edges, threads=1, **keywords)

        def insert_all(insert: Any = engine.insert, edges: Any = edges) -> None:
            for u, v in edges:
                insert(u, v)

        print_row(name, duration(best(insert_all) / len(edges)))


def loading(count: int) -> None:
    print_header(f"{count:,} edges into a graph", "the command", "a frame", "ratio")
    ends = numpy.random.default_rng(1).integers(count // 10, size=(2, count))
    numbers = pandas.DataFrame({"source": ends[0], "target": ends[1]})
    for name, frame in [("integers", numbers), ("strings", "n" + numbers.astype(str))]:
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            frame.to_csv(file.name, index=False)
            command = [COMMAND, "rank", file.name, "-k", "0", "--threads", "1"]
            ours = partial(nearmost.rank, frame, k=0, threads=1)
            if f'"edges":{ours().edges},' not in subprocess.check_output(command, text=True):
                sys.exit("the graphs differ")
            print_race(name, best(partial(subprocess.check_output, command)), best(ours))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("--graph", "--directed-graph", "--log"):
        parser.add_argument(flag, nargs="+", default=[], metavar="FILE", help="as in compare.py")
    parser.add_argument("--edges", type=int, default=10**7, help="the size of the frames to load")
    parts = ["scores", "rank", "insert", "load"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    program.keep_to_one_core()
    found = [program.graph_workload(COMMAND, Path(file), False) for file in options.graph]
    found += [program.graph_workload(COMMAND, Path(file), True) for file in options.directed_graph]
    found = [*found, *map(workloads.from_log, options.log)] or workloads.generated()
    runs = {
        "scores": partial(all_scores, found[0]),
        "rank": partial(rankings, found),
        "insert": partial(single_updates, found[0]),
        "load": partial(loading, options.edges),
    }
    for part in options.only:
        runs[part]()


if __name__ == "__main__":
    main()
