#!/usr/bin/env python3
"""Times the planner's questions on roads, and holds a choice of depots against the optimum.

It builds the program and installs SciPy under target/. With no file it generates the roads.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.dont_write_bytecode = True
from speed import program, weighted  # noqa: E402
from speed.program import duration, print_header, print_row  # noqa: E402

SITES, TARGETS, DEPOTS, LIVE = 60, 1_790, 5, 500


def distances(workload: weighted.Workload, sources: list[int]) -> list[list[float]]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size, ends = workload.nodes()[-1] + 1, tuple(zip(*workload.start, strict=True))
    matrix = csr_array((list(map(float, workload.start.values())), ends), shape=(size, size))
    return list(dijkstra(matrix, indices=sources).tolist())


def least_mean(rows: list[list[float]], demands: list[int]) -> float:
    """The p-median problem by HiGHS: a variable for each site and target, and one for each site."""
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import eye_array, hstack, kron

    sites, targets = len(rows), len(demands)
    costs = np.array(rows) * demands / sum(demands)
    is_site = np.r_[np.zeros(costs.size), np.ones(sites)]
    served = hstack([kron(np.ones((1, sites)), eye_array(targets)), np.zeros((targets, sites))])
    opened = hstack([eye_array(costs.size), -kron(eye_array(sites), np.ones((targets, 1)))])
    constraints = [
        LinearConstraint(served, 1, 1),
        LinearConstraint(opened, ub=0),
        LinearConstraint(is_site, DEPOTS, DEPOTS),
    ]
    result = milp(
        np.r_[costs.ravel(), np.zeros(sites)],
        constraints=constraints,
        integrality=is_site,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    if not result.success:
        raise SystemExit(f"HiGHS failed: {result.message}")
    return float(result.fun)


def time_settings(ours: weighted.Program, lists: list[str], cutoff: float) -> None:
    within, depots = ["--cutoff", str(round(cutoff))], ["-k", "0", "--group", str(DEPOTS)]
    by_closeness = ["--group-objective", "closeness"]
    settings = {
        "harmonic": [],
        "harmonic, cutoff": within,
        "harmonic, candidates": lists[:2],
        "harmonic, targets": lists[2:],
        "closeness": ["--measure", "closeness"],
        "reach, cutoff": ["--measure", "reach", *within],
        "harmonic group": depots,
        "harmonic group, cutoff": [*depots, *within],
        "closeness group, both lists": [*depots, *by_closeness, *lists],
        "closeness group, cutoff": [*depots, *by_closeness, *within],
    }
    print_header("Setting", "static", "live mean", "live maximum", "static/mean", "maximum/static")
    for name, question in settings.items():
        static, live = ours.run("rank", ours.graph, *question), ours.live(LIVE, question)
        mean, most = statistics.fmean(live), max(live)
        shares = (f"{static / mean:,.0f}", f"{most / static:.2f}")
        print_row(name, *map(duration, (static, mean, most)), *shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", nargs="?", type=Path, help="lines of `from to whole-length`")
    parser.add_argument("--binary", help="time this program instead of building one")
    parser.add_argument("--draws", type=int, default=3, help="of sites and targets (3)")
    options = parser.parse_args()
    program.restart_with("scipy")
    binary = options.binary or program.build()
    program.keep_to_one_core()
    free = weighted.read(options.roads) if options.roads else weighted.streets(110)
    workload = weighted.traffic("roads", free)

    print_header("Draw", "greedy", "its gap", "with --refine", "its gap", "optimum by HiGHS")
    with tempfile.TemporaryDirectory() as folder:
        ours, nodes = weighted.Program(binary, workload, Path(folder)), workload.nodes()
        for draw in range(options.draws):
            # Each site reaches each target, so that every choice serves them all.
            rng = random.Random(draw)
            tried = rng.sample(nodes, min(2 * SITES, len(nodes)))
            rows = dict(zip(tried, distances(workload, tried), strict=True))
            sites = [site for site in tried if statistics.median(rows[site]) < float("inf")][:SITES]
            served = [node for node in nodes if max(rows[s][node] for s in sites) < float("inf")]
            targets = rng.sample(served, min(TARGETS, len(served)))
            demands = [rng.randint(1, 1_000) for _ in targets]
            listed = (f"{node} {demand}" for node, demand in zip(targets, demands, strict=True))
            lists = ["--candidates", ours.write("sites", sites)]
            lists += ["--targets", ours.write("targets", listed)]

            table = [[rows[site][node] for node in targets] for site in sites]
            began = time.perf_counter()
            optimum = least_mean(table, demands)
            cells = [duration(time.perf_counter() - began)]
            question = ["-k", "0", "--group", str(DEPOTS), "--group-objective", "closeness", *lists]
            for flags in (["--refine"], []):
                seconds = ours.run("rank", ours.graph, *question, *flags)
                gap = float(ours.report()["group"]["mean_distance"]) / optimum - 1
                cells[:0] = [duration(seconds), f"{gap:z.2%}"]
            print_row(draw, *cells)
        # About a tenth of the nodes lie within this of a site.
        cutoff = statistics.median(sorted(rows[site])[len(nodes) // 10] for site in sites)
        time_settings(ours, lists, cutoff)


if __name__ == "__main__":
    main()
