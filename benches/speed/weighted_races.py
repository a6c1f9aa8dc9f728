"""The races with lengths. No peer follows updates, so those race against a static ranking."""

import json
import math
import random
import statistics
import sys
import tempfile
from pathlib import Path

import igraph
import networkit as nk
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from . import peer
from .program import GROUP, RANKING, duration, print_header, print_row, quickest, timed
from .races import times
from .weighted import Lengths, Program, Workload

RACES = ["scores", "static", "group", "replay", "live"]
SAMPLE, LIVE = 200, 1_000


class Peers:
    """igraph, NetworKit and SciPy, each with the graph already in its memory."""

    def __init__(self, workload: Workload) -> None:
        self.workload, self.nodes = workload, workload.nodes()
        self.sample = random.Random(0).sample(self.nodes, min(SAMPLE, len(self.nodes)))
        self.size = 1 + max(self.nodes[-1], *(max(edge) for edge, _ in workload.log))
        self.graph = nk.Graph(self.size, weighted=True, directed=workload.directed)
        for (u, v), length in workload.start.items():
            self.graph.addEdge(u, v, length)

    def by_igraph(self, lengths: Lengths) -> igraph.Graph:
        weights = {"weight": list(lengths.values())}
        return igraph.Graph(self.size, list(lengths), self.workload.directed, edge_attrs=weights)

    def seconds_for_scores(self) -> float:
        """The fastest of the three on a sample, scaled to all nodes."""
        start, graph = self.workload.start, self.by_igraph(self.workload.start)
        ends = tuple(zip(*start, strict=True))
        matrix = csr_array((list(map(float, start.values())), ends), shape=(self.size, self.size))
        seconds = min(
            quickest(lambda: timed(lambda: scores(graph, self.sample))),
            quickest(lambda: timed(lambda: dijkstra(matrix, self.workload.directed, self.sample))),
            quickest(lambda: timed(lambda: nk.distance.SPSP(self.graph, self.sample).run())),
        )
        return seconds * len(self.nodes) / len(self.sample)

    def check(self, found: dict[int, float], updates: int, is_top: bool) -> None:
        """The scores must be igraph's, and no sampled node may beat the last of a ranking."""
        graph = self.by_igraph(self.workload.after(updates))
        others = (
            scores(graph, [node for node in self.sample if node not in found]) if is_top else []
        )
        is_beaten = max(others, default=0) > min(found.values()) * (1 + 1e-9)
        if is_beaten or not all(map(math.isclose, found.values(), scores(graph, list(found)))):
            raise SystemExit(f"{self.workload.name} at {updates}: igraph has other scores")


def scores(graph: igraph.Graph, nodes: list[int]) -> list[float]:
    return list(graph.harmonic_centrality(nodes, "out", weights="weight", normalized=False))


def race(program: Program) -> dict[str, tuple[float, float]]:
    """For each race, the peer's seconds and ours."""
    peers = Peers(program.workload)

    def check_top(updates: int) -> None:
        top = {int(row["node"]): row["score"] for row in program.report()["top"]}
        peers.check(top, updates, is_top=True)

    every = peers.seconds_for_scores()
    top = min(every, quickest(lambda: timed(lambda: peer.ranking(peers.graph, by_levels=False))))
    seconds = {"scores": (every, program.run("scores", program.graph))}
    found = {int(row["node"]): row["score"] for row in map(json.loads, program.rows)}
    peers.check({node: found[node] for node in peers.sample}, 0, is_top=False)
    seconds["static"] = (top, program.run("rank", program.graph, *RANKING))
    check_top(0)
    group = quickest(lambda: timed(lambda: peer.group(peers.graph)))
    seconds["group"] = (group, program.run("rank", program.graph, *GROUP))
    seconds["replay"] = (top, program.replay(RANKING))
    check_top(len(program.lines))
    seconds["live"] = (top, statistics.fmean(program.live(LIVE, RANKING)))
    check_top(LIVE)
    seconds["group live"] = (seconds["group"][1], statistics.fmean(program.live(LIVE, GROUP)))
    return seconds


def run(binary: str, workloads: list[Workload]) -> None:
    results = []
    for workload in workloads:
        print(f"timing {workload.name} with lengths", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            results.append(race(Program(binary, workload, Path(folder))))
    ratios = [{name: theirs / ours for name, (theirs, ours) in it.items()} for it in results]

    print_header("With lengths, faster than the best peer", *RACES, "group live against static")
    for workload, row in zip(workloads, ratios, strict=True):
        print_row(workload.name, *map(times, row.values()))
    means = (statistics.geometric_mean(row[name] for row in ratios) for name in ratios[0])
    print_row("**geometric mean**", *(f"**{times(mean)}**" for mean in means))

    print_header("Our time", "nodes", "edges", *RACES, "group live")
    for workload, result in zip(workloads, results, strict=True):
        sizes = (f"{size:,}" for size in (len(workload.nodes()), len(workload.start)))
        print_row(workload.name, *sizes, *(duration(ours) for _, ours in result.values()))
