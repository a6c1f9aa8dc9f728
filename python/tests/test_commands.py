"""Each function gives what the command of its name prints."""

import datetime as dt
import doctest
import importlib
import logging
import pkgutil
import re
import subprocess
from pathlib import Path
from typing import Any

import nearmost
import pytest
from nearmost import _keywords

LOG = "fixtures/office.log"
TRAMS = "fixtures/distances/trams.txt"
MINUTES = "fixtures/distances/minutes.txt"
OFFICE = "fixtures/questions/office.txt"
SITE = "fixtures/questions/site.txt"


def pairs(rows: list[dict[str, Any]]) -> list[tuple[Any, Any]]:
    return [(row["node"], row["score"]) for row in rows]


@pytest.mark.parametrize(
    ("graph", "keywords"),
    [
        (LOG, {}),
        (LOG, {"k": "all", "group": 3, "refine": True, "normalize": True}),
        (LOG, {"k": 3, "directed": True, "direction": "in", "track": "sales", "at": 20}),
        (LOG, {"measure": "closeness", "group": 2, "group_objective": "closeness", "threads": 1}),
        (LOG, {"window": "30d", "before": "2024-03-20", "largest_component": True}),
        (LOG, {"measure": "reach", "cutoff": 2, "group": 1, "keep": "sales"}),
        (LOG, {"score_group": "sales"}),
        (MINUTES, {"weighted": True, "group": 2, "verify": True}),
        (MINUTES, {"weight_is": "strength", "decimals": 6, "repeats": "sum"}),
    ],
)
def test_rank(command: Any, graph: str, keywords: Any) -> None:
    report, [printed] = nearmost.rank(Path(graph), **keywords), command("rank", graph, **keywords)
    assert report.top == pairs(printed["top"]) != []
    assert [report.seq, report.nodes, report.edges] == [
        printed[it] for it in ("seq", "nodes", "edges")
    ]
    assert report.time == printed.get("time")
    assert list(report.tracked.items()) == pairs(printed.get("tracked", []))
    group = printed.get("group", {})
    assert {name: getattr(report.group, name) for name in group} == group
    assert bool(group) == bool(report.group)


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"measure": "closeness", "directed": True, "direction": "in"},
        {"measure": "eccentricity", "largest_component": True},
        {"samples": 5, "seed": 3},
    ],
)
def test_scores(command: Any, keywords: Any) -> None:
    assert list(nearmost.scores(LOG, **keywords).items()) == pairs(
        command("scores", LOG, **keywords)
    )


@pytest.mark.parametrize(
    "keywords",
    [
        {"k": 3, "group": 2, "track": "sales"},
        {"window": "14d", "every": "1w", "timezone": "Asia/Tokyo", "origin": "2024-01-03"},
        {"every": 7, "measure": "closeness", "memory": "1M"},
        {"emit": "leader", "graph": OFFICE},
    ],
)
def test_replay(command: Any, keywords: Any) -> None:
    expected = []
    for report in command("replay", LOG, **keywords):
        group = report.get("group", {"nodes": []})
        rows: list[Any] = [("top", at, *it) for at, it in enumerate(pairs(report["top"]), 1)]
        rows += [("group", at, it, group["score"]) for at, it in enumerate(group["nodes"], 1)]
        rows += [("tracked", None, *it) for it in pairs(report.get("tracked", []))]
        expected += [(report["seq"], report.get("time"), *row) for row in rows]
    table = nearmost.replay(LOG, **keywords)
    assert table.columns == ["seq", "time", "kind", "rank", "node", "score"]
    assert list(table) == expected != []


def test_panel(command: Any) -> None:
    table = nearmost.panel(LOG, window=dt.timedelta(days=14), every="1w")
    printed = command("scores", LOG, window="14d", every="1w")
    assert [dict(zip(table.columns, row, strict=True)) for row in table] == printed != []


@pytest.mark.parametrize(
    ("name", "arguments", "keywords"),
    [
        ("median", [MINUTES], {"weighted": True}),
        ("median", [TRAMS], {"approximate": True, "share": 0.5}),
        ("extremes", [MINUTES], {"weighted": True}),
        ("extremes", [TRAMS], {"only": "center"}),
        ("distance", [LOG, "sales", "writer"], {"path": True, "direction": "in"}),
        ("distance", [LOG, "sales", "writer"], {"landmarks": 2, "path": True}),
        ("reverse", [LOG, "sales"], {"measure": "degree", "chances": 2}),
        ("reverse", [LOG, "sales"], {"dominance": True}),
        ("inspect", ["fixtures/formats/friends.csv"], {}),
    ],
)
def test_records(command: Any, name: str, arguments: Any, keywords: Any) -> None:
    assert [getattr(nearmost, name)(*arguments, **keywords)] == command(
        name, *arguments, **keywords
    )


def test_other_questions(command: Any) -> None:
    [printed] = command("difficulty", LOG, "sales", "writer")
    printed["shortest_paths"] = int(printed["shortest_paths"])
    assert nearmost.difficulty(LOG, pairs=[("sales", "writer")]) == [printed]

    visits = "fixtures/questions/visits.txt"
    [printed] = command("clicks", visits, graph=SITE, directed=True, k=3)
    assert nearmost.clicks(visits, SITE, directed=True, k=3) == printed

    [printed] = command("layers", OFFICE, k=2)
    assert nearmost.layers(OFFICE, k=2) == printed | {"top": pairs(printed["top"])}

    town, known = "fixtures/questions/town.txt", "fixtures/questions/known.txt"
    [printed] = command("prominent", town, truth=known, k=2)
    assert nearmost.prominent(town, truth=known, k=2) == printed | {"top": pairs(printed["top"])}


def test_lists_and_mappings_stand_for_files_of_nodes(tmp_path: Path) -> None:
    line = [(1, 2), (2, 3), (3, 4), (4, 5)]
    (tmp_path / "targets").write_text("1 2.5\n5 10\n")
    (tmp_path / "candidates").write_text("2\n4\n")
    listed = nearmost.rank(
        line, group=1, targets={1: 2.5, 5: 10}, candidates=[2, 4], assignments=True
    )
    filed = nearmost.rank(
        line, group=1, targets=tmp_path / "targets", candidates=tmp_path / "candidates"
    )
    assert listed.top == filed.top == [(4, 10 + 2.5 / 3), (2, pytest.approx(2.5 + 10 / 3))]
    assert listed.group and (listed.group.served, listed.group.max_distance) == (12.5, 3)
    assert list(listed.assignments) == [(1, 4, 3, 2.5), (5, 4, 1, 10)]


def test_a_log_is_applied_to_a_graph() -> None:
    ring, closure = [(1, 2), (2, 3), (3, 1)], [("delete", 1, 2)]
    before, after = nearmost.rank(ring, apply=closure, k=1)
    assert (before.top, after.top, after.seq) == ([(1, 2.0)], [(3, 2.0)], 4)
    assert list(nearmost.scores(ring, apply=closure))[0] == (1, 2.0, 1.5, -0.5)


def test_several_logs_and_snapshots() -> None:
    table = nearmost.replay([[(1, 2), (2, 3)], [(1, 2), (1, 3)]], snapshots=True, k=1)
    assert table["node"] == [2, 1]
    assert nearmost.replay([LOG, LOG], k=1, emit="final", allow_late=True)["seq"] == [80]


# Flags about the process, its output or its files, and those that have another form in Python.
NOT_KEYWORDS = """help quiet verbose log_format stats output raw_labels top dashboard html metrics
    listen token_file export follow hosts process after_seq secret_file connect_timeout no_track
    peer_timeout segment apply"""


@pytest.mark.parametrize(
    "name",
    [
        "rank",
        "scores",
        "replay",
        "median",
        "extremes",
        "distance",
        "reverse",
        "layers",
        "prominent",
        "difficulty",
        "clicks",
    ],
)
def test_each_flag_is_a_keyword(program: Path, name: str) -> None:
    text = subprocess.check_output([program, name, "-h"], text=True)
    flags = {it.replace("-", "_") for it in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", text, re.M)}
    keywords = getattr(_keywords, "Panel" if name == "scores" else name.title()).__annotations__
    assert len(flags) > 20
    assert flags - {*keywords, *NOT_KEYWORDS.split(), "graph"} == set()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nearmost.rank([(1, 2), (3, None)]), "row 1 of the graph: the edge's target is"),
        (lambda: nearmost.rank([(1, 2, 0)], weighted=True), "row 0 of the graph: .*min_length="),
        (lambda: nearmost.rank([(1, 2)], repeats="sum"), "repeats= is about .*weighted=True"),
        (lambda: nearmost.median([(1, 2), (3, 4)]), "largest_component=True keeps the largest"),
        (lambda: nearmost.rank([(1, 2)], k=-1), "k=-1: expected a whole number"),
        (lambda: nearmost.rank([(1, 2)], threads=0), "threads=0: expected 1 to"),
        (lambda: nearmost.rank([(1, 2)], bound="up"), "bound='up': expected one of auto, "),
        (lambda: nearmost.rank([(1, 2)], at=1, before=5), "at= cannot go with before="),
        (lambda: nearmost.rank([(1, 2)], targets={1: -1}), 'the demand of "1"'),
        (
            lambda: nearmost.replay([(1, 2, 9e9), (2, 3, 1e9)], window="1d"),
            "row 1 of the log: .*=True",
        ),
        (lambda: nearmost.panel([(1, 2)]), "needs every="),
        (lambda: nearmost.distance([("ann", "bo")], "Ann", "bo"), 'did you mean "ann"'),
        (lambda: nearmost.rank("fixtures/none.txt"), "no such file"),
    ],
)
def test_errors_name_keywords_and_rows(call: Any, message: str) -> None:
    with pytest.raises(nearmost.InputError, match=message) as raised:
        call()
    assert isinstance(raised.value, ValueError) and "--" not in str(raised.value)


def test_an_unknown_keyword_gets_a_suggestion() -> None:
    with pytest.raises(TypeError, match="'wieght'; did you mean 'weight'"):
        nearmost.rank(LOG, wieght="km")  # type: ignore[call-overload]


def test_warnings_and_notes_take_their_usual_ways(caplog: pytest.LogCaptureFixture) -> None:
    rows = [{"source": "Ann", "target": "ann", "weight": 2}]
    with pytest.warns(UserWarning, match="Ann") as warned, caplog.at_level(logging.INFO):
        found = nearmost.inspect(rows)
    assert [(it.filename, str(it.message)) for it in warned] == [(__file__, found.warnings[0])]
    assert [it.name for it in caplog.records] == ["nearmost"] and "weighted=True" in caplog.text
    with pytest.raises(nearmost.InputError, match="Ann"):
        nearmost.rank(rows, strict=True)


@pytest.mark.parametrize("name", ["", *(it.name for it in pkgutil.iter_modules(nearmost.__path__))])
def test_the_examples_in_docstrings_hold(name: str) -> None:
    module = importlib.import_module(f"nearmost.{name}".rstrip("."))
    assert doctest.testmod(module, extraglobs=vars(nearmost)).failed == 0
