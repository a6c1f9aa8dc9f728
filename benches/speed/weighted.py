"""Workloads with lengths, generated or from a user's edge list, and nearmost's times on them."""

import json
import os
import random
import subprocess
import time
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import workloads
from .program import execute, quickest, timed
from .workloads import Edge

UPDATES = 20_000
MILLION = 10**6
# How often the same people write a paper or a message in a row.
RUNS = [1, 1, 1, 1, 1, 2, 2, 3, 5, 12]
Lengths = dict[Edge, int]


@dataclass
class Workload:
    """An update gives an edge its length, or deletes it with 0."""

    name: str
    start: Lengths
    log: list[tuple[Edge, int]]
    directed: bool = False

    def after(self, updates: int) -> Lengths:
        merged = self.start | dict(self.log[:updates])
        return {edge: length for edge, length in merged.items() if length}

    def nodes(self) -> list[int]:
        return sorted({node for edge in self.start for node in edge})


def read(path: Path) -> Lengths:
    """Lines of `source target length`, with a whole length above 0."""
    ids, lengths = workloads.Numbers(), {}
    for number, line in enumerate(path.read_text().splitlines(), 1):
        match line.split():
            case [u, v, length] if length.isdecimal() and int(length) > 0:
                lengths[ids[u], ids[v]] = int(length)
            case _:
                raise SystemExit(f"{path}:{number}: expected two nodes and a whole length above 0")
    return {(u, v): length for (u, v), length in lengths.items() if u != v}


def traffic(name: str, free: Lengths) -> Workload:
    """Directed roads take 1 to 3 times their free time. One update in ten closes one a while."""
    rng, roads, closed = random.Random(1), list(free), deque[Edge]()

    def now(road: Edge) -> int:
        return round(free[road] * (1 + 2 * rng.random() ** 3))

    workload = Workload(name, {road: now(road) for road in roads}, [], directed=True)
    while len(workload.log) < UPDATES:
        if len(closed) > min(50, len(roads) // 10):
            road = closed.popleft()
            workload.log.append((road, now(road)))
        elif (road := rng.choice(roads)) not in closed:
            closed.extend([road] * (rng.random() < 0.1))
            workload.log.append((road, 0 if road in closed else now(road)))
    return workload


def churned(name: str, given: Lengths) -> Workload:
    """A tenth of the undirected edges are held back and inserted, while as many others go."""
    lengths = {(min(edge), max(edge)): length for edge, length in given.items()}
    plain = workloads.churned(name, lengths)
    log = [((u, v), lengths[u, v] * (sign == "+")) for sign, u, v in plain.log]
    return Workload(name, {edge: lengths[edge] for edge in plain.start}, log)


def counted(name: str, pairs: Iterable[list[int]], window: int) -> Workload:
    """An edge's length is 1 over its messages among the last `window`."""
    whole, recent, counts = Workload(name, {}, []), deque[Edge](), Counter[Edge]()
    for u, v in (pair for pair in pairs if pair[0] != pair[1]):
        recent.append((min(u, v), max(u, v)))
        for edge, step in [(recent[-1], 1)] + [(recent[0], -1)] * (len(recent) > window):
            counts[edge] += step
            whole.log.append((edge, counts[edge] and MILLION // counts[edge]))
        if len(recent) > window:
            recent.popleft()
    return Workload(name, whole.after(window), whole.log[window:][:UPDATES])


def streets(side: int) -> Lengths:
    """Two-way streets on a grid with gaps, in milliseconds. Every tenth line is a fast road."""
    rng, lengths = random.Random(1), {}
    for u, v in workloads.grid(side):
        is_fast = (u // side if v == u + 1 else u % side) % 10 == 5
        if is_fast or rng.random() < 0.7:
            lengths[u, v] = lengths[v, u] = rng.randint(20_000, 80_000) // (3 if is_fast else 1)
    return lengths


def generated() -> list[Workload]:
    rng, author, user = random.Random(1), workloads.zipf_draws(6_000), workloads.zipf_draws(1_500)
    teams = [team for _ in range(4_000) for team in [author(rng.randint(2, 3))] * rng.choice(RUNS)]
    papers = Counter((u, v) for team in teams for u in team for v in team if u < v)
    talks = (pair for _ in range(20_000) for pair in [user(2)] * rng.choice(RUNS))
    return [
        traffic("streets", streets(110)),
        churned("co-authors", {edge: MILLION // count for edge, count in papers.items()}),
        counted("messages", talks, window=15_000),
    ]


class Program:
    """nearmost on one workload and one thread, with its files in `folder`."""

    def __init__(self, binary: str, workload: Workload, folder: Path) -> None:
        self.binary, self.workload, self.folder = binary, workload, folder
        self.flags = ["--weighted", "--threads=1", "--output=jsonl", "--quiet"]
        self.flags.append("--directed" if workload.directed else "--undirected")
        self.graph = self.write("start", (f"{u} {v} {w}" for (u, v), w in workload.start.items()))
        self.lines = [f"+ {u} {v} {w}" if w else f"- {u} {v}" for (u, v), w in workload.log]
        # What the last run printed.
        self.rows: list[bytes] = []

    def write(self, name: str, lines: Iterable[object]) -> str:
        (self.folder / name).write_text("".join(f"{line}\n" for line in lines))
        return str(self.folder / name)

    def report(self) -> Any:
        return json.loads(self.rows[-1])

    def run(self, *arguments: str) -> float:
        """From file to answer, starting the process included."""

        def once() -> float:
            with open(self.folder / "output", "wb") as output:
                command = [self.binary, *arguments, *self.flags]
                return timed(lambda: execute(command, output))

        seconds = quickest(once)
        self.rows = (self.folder / "output").read_bytes().splitlines()
        return seconds

    def replay(self, question: list[str]) -> float:
        """For each update, less the time to start from the graph and answer once."""
        start_up = self.run("replay", self.write("empty", []), "--graph", self.graph, *question)
        whole = self.run("replay", self.write("log", self.lines), "--graph", self.graph, *question)
        return max(whole - start_up, whole / 20) / len(self.lines)

    def live(self, count: int, question: list[str]) -> list[float]:
        """The time from writing each of the first updates to reading its report."""
        command = [self.binary, "stream", "--graph", self.graph, "--emit=all"]
        command += [*question, *self.flags]
        times = []
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdin and process.stdout
            self.rows = [process.stdout.readline()]
            for line in self.lines[:count]:
                began = time.perf_counter()
                os.write(process.stdin.fileno(), f"{line}\n".encode())
                self.rows = [process.stdout.readline()]
                times.append(time.perf_counter() - began)
        return times
