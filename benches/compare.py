#!/usr/bin/env python3
"""Times nearmost beside NetworKit, checks the answers, and prints tables for docs/performance.md.

It builds the program and installs the peers under target/. With no file it generates five workloads
in hops and three with lengths.
"""

import argparse
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from speed import program, weighted, workloads  # noqa: E402

MOST_UPDATES = 100_000


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, meaning in [
        ("--graph", "undirected graphs in any format, whose edges are churned"),
        ("--directed-graph", "the same for directed graphs"),
        ("--log", "undirected logs; FILE@SECONDS replays one under a window"),
        ("--weighted-graph", "lines of `u v whole-length`, undirected, whose edges are churned"),
        ("--roads", "the same lines, directed, under traffic and closures"),
    ]:
        parser.add_argument(
            flag, nargs="+", action="extend", default=[], metavar="FILE", help=meaning
        )
    parser.add_argument("--only", choices=["hops", "lengths"], help="of the generated workloads")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="also draw the times")
    parser.add_argument("--binary", help="time this program instead of building one")
    return parser.parse_args()


def named_workloads(options: argparse.Namespace, binary: str) -> list[workloads.Workload]:
    found = []
    for directed, files in [(False, options.graph), (True, options.directed_graph)]:
        found += [program.graph_workload(binary, Path(file), directed) for file in files]
    found += map(workloads.from_log, options.log)
    for workload in found:
        del workload.log[MOST_UPDATES:]
        if len(workload.log) < 100 or not workload.start:
            sys.exit(f"{workload.name} is too small to time; give a file of 500 edges or more")
    return found


def main() -> None:
    options = arguments()
    program.restart_with("networkit>=11", "matplotlib", "igraph", "scipy")
    from speed import races, weighted_races

    binary, results = options.binary or program.build(), []
    program.keep_to_one_core()
    in_hops = named_workloads(options, binary)
    with_lengths = [
        weighted.traffic(Path(it).stem, weighted.read(Path(it))) for it in options.roads
    ]
    for path in map(Path, options.weighted_graph):
        with_lengths.append(weighted.churned(path.stem, weighted.read(path)))
    if not in_hops and not with_lengths:
        in_hops = workloads.generated() if options.only != "lengths" else []
        with_lengths = weighted.generated() if options.only != "hops" else []

    for workload in in_hops:
        print(f"timing {workload.name}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            results.append(races.run(program.Program(binary, workload, Path(folder))))
    if results:
        races.print_tables(results)
    if results and options.plot:
        races.plot(results, options.plot)
    if with_lengths:
        weighted_races.run(binary, with_lengths)


if __name__ == "__main__":
    main()
