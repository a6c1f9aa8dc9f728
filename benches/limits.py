#!/usr/bin/env python3
"""Times nearmost where it could fail: on large graphs, two threads, awkward shapes and roads.

It builds the program, needs only Python, and prints the later tables of docs/performance.md.
"""

import argparse
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

sys.dont_write_bytecode = True
from speed import program, workloads  # noqa: E402
from speed.program import RANKING, Program, duration, print_header, print_row  # noqa: E402
from speed.workloads import Edge, Workload, churned, preferential  # noqa: E402

BOTH = [*RANKING, "--group", "10"]


def memory(run: Program, question: list[str]) -> str:
    log = run.write("updates.log", run.workload.log)
    _, peak = run.time_and_memory("replay", log, "--graph", run.graph_after(0), *question)
    return f"{peak >> 20} MiB"


def scale(run: Program) -> None:
    rank, size = run.rank(0, RANKING), (run.report["nodes"], run.report["edges"])
    times = [rank, run.rank(0, program.GROUP), run.replay(RANKING)]
    times.append(statistics.fmean(run.live(0, 500, RANKING)))
    sizes = (f"{count:,}" for count in size)
    print_row(run.workload.name, *sizes, *map(duration, times), memory(run, RANKING))


def threads(run: Program) -> None:
    cells = []
    for measure in [
        lambda: run.replay(RANKING),
        lambda: run.replay(BOTH),
        lambda: program.quickest(lambda: sum(run.live(0, 2000, RANKING))),
    ]:
        run.threads = 1
        alone = measure()
        run.threads = 2
        cells.append(f"{alone / measure():.2f}×")
    print_row(run.workload.name, f"{len(run.workload.log):,}", *cells)


def objectives(run: Program) -> None:
    harmonic = run.replay(program.GROUP)
    closeness = run.replay([*program.GROUP, "--group-objective", "closeness"])
    times = map(duration, (harmonic, closeness))
    print_row(run.workload.name, *times, f"{closeness / harmonic:.1f}")


def roads(run: Program, other: str | None) -> None:
    """With another program, each time is followed by how many times as long that one takes."""
    whole = run.write("whole.txt", {*run.workload.start, *(it[1:] for it in run.workload.log)})
    cells = []
    for measure in [
        lambda run: statistics.fmean(run.live(0, 1000, RANKING)),
        lambda run: program.quickest(lambda: run.run("rank", whole, *RANKING)),
        lambda run: program.quickest(lambda: run.run("rank", whole, *program.GROUP)),
        lambda run: program.quickest(lambda: run.run("scores", whole)),
    ]:
        own = measure(run)
        gain = f", {measure(replace(run, binary=other)) / own:.1f}×" if other else ""
        cells.append(duration(own) + gain)
    print_row(run.workload.name, *cells)


def start(run: Program, other: str | None) -> None:
    """The programs take turns, so that a slow spell of the machine falls on all."""
    binaries = [run.binary, *filter(None, [other])]
    commands = [replace(run, binary=it).command("rank", run.graph_after(0)) for it in binaries]

    def seconds(command: list[str]) -> float:
        return program.timed(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))

    rounds = [[*map(seconds, [[shutil.which("true") or "true"], *commands])] for _ in range(1000)]
    empty, *times = map(statistics.median, zip(*rounds, strict=True))
    for binary, time in zip(binaries, times, strict=True):
        print_row(binary, duration(time - empty))


def cliff(run: Program, ranking: list[str]) -> None:
    cells = []
    for question in (ranking, [*ranking, "--group", "10"]):
        times = run.live(0, len(run.workload.log), question)
        worst = times.index(max(times))
        static = max(run.rank(updates, question) for updates in (worst, worst + 1))
        cells += [duration(statistics.fmean(times)), f"{max(times) / static:.2f}"]
    print_row(run.workload.name, len(run.workload.log), *cells)


def flapping(name: str, edges: list[Edge], flapped: list[Edge]) -> Workload:
    return Workload(name, edges, [(sign, u, v) for u, v in flapped for sign in "-+"])


def awkward_shapes() -> Iterator[tuple[Workload, list[str]]]:
    rng, social = random.Random(1), preferential(20_000, 4)
    for k in (100, 1000):
        yield churned(f"scale-free, k = {k:,}", social, most=100), ["-k", str(k)]
    for name, edges in [
        ("star of 100,000 loses its first leaves", [(0, leaf) for leaf in range(1, 100_000)]),
        ("50,000 pairs lose the first", [(node, node + 1) for node in range(0, 100_000, 2)]),
    ]:
        yield Workload(name, edges, [("-", u, v) for u, v in edges[:2000]]), RANKING
    path = [(node - 1, node) for node in range(1, 10_000)]
    for name, edges, count in [
        ("path of 10,000", path, 5),
        ("cycle of 10,000", [*path, (0, 9_999)], 3),
        ("300 × 300 grid", workloads.grid(300), 20),
    ]:
        yield flapping(f"{name}, edges go and return", edges, rng.sample(edges, count)), RANKING
    yield flapping("an edge between hubs flaps", social, [social[0]] * 200), RANKING
    half, bridge = preferential(10_000, 4), (0, 10_000)
    halves = [*half, bridge, *((u + 10_000, v + 10_000) for u, v in half)]
    yield flapping("a bridge between halves flaps", halves, [bridge] * 50), RANKING


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["scale", "threads", "cliffs", "roads", "start", "groups"])
    parser.add_argument("files", nargs="*", help="your graphs, or logs for threads")
    parser.add_argument("--against", help="for roads and start, another build to time beside it")
    parser.add_argument("--binary", help="time this program instead of building one")
    options = parser.parse_args()
    binary = options.binary or program.build()

    def on(workload: Workload, measure: Callable[..., None], *more: object) -> None:
        with tempfile.TemporaryDirectory() as folder:
            measure(Program(binary, workload, Path(folder)), *more)

    def graphs(*generated: Callable[[], Workload]) -> Iterator[Workload]:
        for path in map(Path, options.files):
            yield program.graph_workload(binary, path, False)
        yield from (() if options.files else (make() for make in generated))

    def scale_free(nodes: int, links: int, most: int) -> Callable[[], Workload]:
        return lambda: churned("scale-free", preferential(nodes, links), most=most)

    if options.part == "threads":
        print_header("Two threads against one", "updates", "replay", "with a group", "live")
        for workload in [*map(workloads.from_log, options.files)] or [
            workloads.messages(10_000, 200_000, window=20_000),
            churned("scale-free", preferential(300_000, 4), most=120_000),
        ]:
            on(workload, threads)
        return
    program.keep_to_one_core()
    if options.part == "scale":
        print_header("", "nodes", "edges", "rank", "group", "replay", "live", "memory of replay")
        for workload in graphs(*(scale_free(nodes, 10, 50_000) for nodes in (10**5, 10**6))):
            on(workload, scale)
    elif options.part == "roads":
        print_header("", "live", "rank", "group", "all scores")
        for workload in graphs(lambda: churned("roads", workloads.roads(200))):
            on(workload, roads, options.against)
    elif options.part == "groups":
        print_header("Replay of a group of 10", "harmonic", "closeness", "ratio")
        for workload in [*graphs()] or workloads.generated():
            on(workload, objectives)
    elif options.part == "start":
        print_header("Ranking one edge", "more than an empty process")
        on(Workload("one edge", [(0, 1)], []), start, options.against)
    else:
        print_header("", "updates", "mean", "worst ÷ static", "mean with a group", "worst ÷ static")
        for workload, ranking in awkward_shapes():
            on(workload, cliff, ranking)


if __name__ == "__main__":
    main()
