"""Runs each race on each workload, checks the answers, and prints and plots the results."""

import math
import statistics
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

from . import peer
from .program import (
    GROUP,
    RANKING,
    Program,
    duration,
    execute,
    print_header,
    print_row,
    quickest,
    timed,
)

RACES = ["replay", "live", "static", "group replay", "group live", "group static"]


@dataclass
class Result:
    name: str
    nodes: int = 0
    edges: int = 0
    # For each race, the peer's seconds and ours.
    seconds: dict[str, tuple[float, float]] = field(default_factory=dict)
    latencies: list[float] = field(default_factory=list)
    # One search of ours with the graph loaded.
    recomputing: float = 0

    def ratio(self, race: str) -> float:
        theirs, ours = self.seconds[race]
        return theirs / ours


def check(program: Program, updates: int) -> None:
    """Holds the last report against the peer's static answer.

    The peer's greedy breaks ties in its own way, so it only scores our group.
    """
    judge, report = peer.Peer(program.workload, updates), program.report
    if "group" in report:
        ours, theirs = [report["group"]["score"]], [judge.score_of(report["group"]["nodes"])]
    else:
        ours, theirs = [entry["score"] for entry in report["top"]], judge.top_scores()
    if len(ours) != len(theirs) or not all(map(math.isclose, ours, theirs)):
        raise SystemExit(f"{program.workload.name} at {updates}: {ours}, but the peer has {theirs}")


def run(program: Program) -> Result:
    workload, result = program.workload, Result(program.workload.name)
    length = len(workload.log)
    middle, places = length // 2, [length * eighths // 8 for eighths in range(1, 8, 2)]
    samples = (peer.Peer(workload, place, peer.SAMPLED_UPDATES) for place in places)
    dynamic = statistics.fmean(sample.seconds_for_each_update() for sample in samples)
    # The peer runs in this process.
    spawning = quickest(lambda: timed(lambda: execute(["true"])))
    greedy = peer.Peer(workload, middle).seconds_for_group()
    for prefix, question, theirs, count in [
        ("", RANKING, dynamic, 500),
        ("group ", GROUP, greedy, 100),
    ]:
        result.seconds[f"{prefix}replay"] = (theirs, program.replay(question))
        check(program, length)
        times = []
        for place in places:
            times += program.live(place, count, question)
            check(program, min(place + count, length))
        result.seconds[f"{prefix}live"] = (theirs, statistics.fmean(times))
        result.latencies = result.latencies or sorted(times)
        static = peer.seconds_from_file(
            program.graph_after(middle), workload.directed, bool(prefix)
        )
        result.seconds[f"{prefix}static"] = (static, program.rank(middle, question) - spawning)
        check(program, middle)
    result.nodes, result.edges = program.report["nodes"], program.report["edges"]
    result.recomputing = program.search(middle)
    return result


def times(ratio: float) -> str:
    return f"{ratio:,.{0 if ratio >= 10 else 1}f}×"


def print_tables(results: list[Result]) -> None:
    print_header(f"Faster than NetworKit {peer.VERSION}", *RACES)
    for result in results:
        print_row(result.name, *(times(result.ratio(race)) for race in RACES))
    means = (statistics.geometric_mean(result.ratio(race) for result in results) for race in RACES)
    print_row("**geometric mean**", *(f"**{times(mean)}**" for mean in means))

    print_header("Our time", "nodes", "edges", *RACES)
    for result in results:
        ours = (duration(result.seconds[race][1]) for race in RACES)
        print_row(result.name, f"{result.nodes:,}", f"{result.edges:,}", *ours)

    print_header(
        "Ranking",
        "live median",
        "99th percentile",
        "maximum",
        "one search",
        "replay against it",
        "live against it",
    )
    for result in results:
        last = len(result.latencies) - 1
        spread = (duration(result.latencies[round(share * last)]) for share in (0.5, 0.99, 1))
        gains = (times(result.recomputing / result.seconds[race][1]) for race in RACES[:2])
        print_row(result.name, *spread, duration(result.recomputing), *gains)


def plot(results: list[Result], path: Path) -> None:
    figure = Figure(figsize=(10, 1.6 + 0.5 * len(results)), layout="constrained")
    names = [result.name for result in results]
    panels = figure.subplots(2, 3, sharex=True, sharey=True)
    for race, panel in zip(RACES, panels.flat, strict=True):
        theirs, ours = zip(*(result.seconds[race] for result in results), strict=True)
        panel.hlines(names, ours, theirs, color="#c8c8c8", zorder=1)
        panel.scatter(ours, names, color="#0072b2", label="nearmost")
        panel.scatter(theirs, names, color="#d55e00", marker="s", label="NetworKit")
        panel.set(title=race, xscale="log")
        panel.set_xticks([1e-6, 1e-3, 1], ["1 µs", "1 ms", "1 s"])
        panel.spines[["top", "right"]].set_visible(False)
    panels[0, 0].invert_yaxis()
    figure.legend(
        *panels[0, 0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=2,
        frameon=False,
    )
    figure.savefig(path, dpi=100)
