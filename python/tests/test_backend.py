"""The back end answers as NetworkX does."""

import os
import random
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

CENTRALITIES = ["harmonic_centrality", "closeness_centrality"]
EXTREMES = ["eccentricity", "diameter", "radius", "center", "periphery"]


def test_networkx_s_own_tests_pass(tmp_path: Path) -> None:
    """The functions that we lack fall back, as the tests need them. Ours never may."""
    modules = [f"networkx.algorithms.centrality.tests.test_{name}" for name in CENTRALITIES]
    modules.append("networkx.algorithms.tests.test_distance_measures")
    log = tmp_path / "log"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
        + [f"--log-file={log}", "--log-file-level=DEBUG", "--pyargs", *modules],
        cwd=tmp_path,
        env=os.environ | {"NETWORKX_TEST_BACKEND": "nearmost", "NETWORKX_FALLBACK_TO_NX": "True"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0 and "xfailed" not in run.stdout, run.stdout[-4000:]
    text, ours = log.read_text(), {*CENTRALITIES, *EXTREMES}
    assert set(re.findall(r"Using backend 'nearmost' for call to '(\w+)'", text)) == ours
    assert "Backend 'nearmost' raised" not in text


def outcome(name: str, graph: Any, **keywords: Any) -> Any:
    try:
        return getattr(nx, name)(graph, **keywords)
    except nx.NetworkXError:
        return "an error"


@pytest.mark.parametrize("seed", range(60))
def test_random_graphs(seed: int) -> None:
    rng = random.Random(seed)
    graph = rng.choice([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    nodes = [1, "1", (0, 1), "", "NA", 2.5, *range(10, 14)]
    graph.add_nodes_from(rng.sample(nodes, len(nodes)))
    kinds: list[list[float]] = [[1, 2, 7], [0.5, 0.25, 3.0], [2.0**-30, 2.0**-28]]
    lengths = rng.choice(kinds)
    for _ in range(rng.choice([8, 40, 40])):
        attributes = {"km": rng.choice(lengths)} if rng.random() < 0.9 else {}
        graph.add_edge(rng.choice(nodes), rng.choice(nodes), **attributes)
    weight, some = rng.choice([None, "km", "km"]), rng.sample(nodes, 3)
    calls: list[tuple[str, Any]] = [
        ("harmonic_centrality", {"distance": weight}),
        ("harmonic_centrality", {"distance": weight, "nbunch": some, "sources": nodes[:5]}),
        ("closeness_centrality", {"distance": weight, "wf_improved": seed % 2}),
        ("closeness_centrality", {"distance": weight, "u": some[0]}),
        *((name, {"weight": weight}) for name in EXTREMES),
    ]
    for name, keywords in calls:
        ours, theirs = (
            outcome(name, graph, backend=it, **keywords) for it in ("nearmost", "networkx")
        )
        assert ours == (
            theirs if isinstance(theirs, list | str) else pytest.approx(theirs, rel=1e-9)
        )


def test_a_change_in_place_is_seen() -> None:
    graph = nx.Graph([(0, 1, {"km": 1})])
    assert nx.diameter(graph, weight="km", backend="nearmost") == 1
    graph[0][1]["km"] = 2
    assert nx.diameter(graph, weight="km", backend="nearmost") == 2


@pytest.mark.parametrize("length", [0, -1, float("nan"), float("inf"), "far"])
def test_what_it_cannot_answer_is_declined(length: Any) -> None:
    graph = nx.Graph([(0, 1, {"km": length}), (1, 2, {"km": 1})])
    with pytest.raises(NotImplementedError):
        nx.harmonic_centrality(graph, distance="km", backend="nearmost")
