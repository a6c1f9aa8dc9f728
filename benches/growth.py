#!/usr/bin/env python3
"""Times shapes that invite quadratic work, at 10,000 nodes and at ten times as many.

It builds the program, needs only Python, and prints the table of docs/performance.md.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from math import isqrt
from pathlib import Path

sys.dont_write_bytecode = True
from speed import program  # noqa: E402
from speed.program import Program, duration, print_header, print_row  # noqa: E402
from speed.workloads import Edge, Workload  # noqa: E402


def cases(n: int) -> Iterator[tuple[Workload, list[str]]]:
    """A workload with a log is replayed, and any other ranked."""
    rng, side = random.Random(1), isqrt(n)

    def linked(count: int, other: Callable[[int], int]) -> list[Edge]:
        return [(node, other(node)) for node in range(1, n) for _ in range(count)]

    def cited(node: int) -> int:
        return rng.randrange(max(0, node - n // 10) if rng.random() < 0.9 else 0, node)

    tree, star, path = linked(1, rng.randrange), linked(1, lambda _: 0), linked(1, lambda v: v - 1)
    for name, edges in [
        ("a random tree", tree),
        ("a binary tree", linked(1, lambda v: (v - 1) // 2)),
        ("a caterpillar", linked(1, lambda v: v - 1 if v < n // 10 else rng.randrange(n // 10))),
        ("a path", path),
        ("a star of stars", linked(1, lambda v: 0 if v <= side else 1 + v % side)),
        ("users of 4 items, some popular", linked(4, lambda _: n + int((n / 10) ** rng.random()))),
        ("users of 4 items, all alike", linked(4, lambda _: n + rng.randrange(n // 10))),
    ]:
        yield Workload(name, edges, []), []
    yield Workload("a random tree", tree, []), ["--measure", "closeness"]
    yield Workload("a one-way path", path, [], True), []
    yield Workload("a path", path, []), ["--group", "3"]
    yield Workload("papers that cite 5 each", linked(5, cited), [], True), ["--group", "5"]
    clients = [("+", node, n + server) for node in range(n) for server in rng.sample(range(20), 2)]
    yield Workload("clients join 2 of 20 servers", [], clients), []
    cuts = [(sign, *edge) for edge in rng.sample(path, 5) for sign in "-+"]
    yield Workload("a path is cut and joined 5 times", path, cuts), []
    yield Workload("a star gains its leaves", [], [("+", *edge) for edge in star]), []
    for flags in ([], ["--memory", "1M"]):
        yield Workload("a star loses its leaves", star, [("-", *edge) for edge in star]), flags


def seconds(binary: str, workload: Workload, flags: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        run = Program(binary, workload, Path(folder))
        if not workload.log:
            return run.rank(0, flags)
        log = run.write("updates.log", workload.log)
        flags = [*flags, "--graph", run.graph_after(0)] if workload.start else flags
        return program.quickest(lambda: run.run("replay", log, *flags))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", help="time this program instead of building one")
    binary = parser.parse_args().binary or program.build()
    program.keep_to_one_core()
    print_header("Shape", "command", "10,000", "100,000", "ratio")
    for (small, flags), (large, _) in zip(cases(10_000), cases(100_000), strict=True):
        times = [seconds(binary, workload, flags) for workload in (small, large)]
        command = " ".join(["replay" if small.log else "rank", *flags])
        print_row(small.name, f"`{command}`", *map(duration, times), f"{times[1] / times[0]:.0f}")


if __name__ == "__main__":
    main()
