"""Every kind of table and graph gives the answer of the same rows in a file."""

import csv
import datetime as dt
import enum
import random
import warnings
from decimal import Decimal
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import igraph
import nearmost
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

EDGES = [(1, 2), (2, 3), (3, 4), (2, 5)]
SCORES = {2: 3.5, 3: 3.0, 1: 7 / 3, 5: 7 / 3, 4: 13 / 6}
U, V = map(list, zip(*EDGES, strict=True))
LONG = "a label too long for a view {}".format


def typed(scores: dict[Any, float]) -> list[tuple[type, Any, float]]:
    return [(type(node), node, score) for node, score in scores.items()]


@pytest.mark.parametrize(
    "graph",
    [
        EDGES,
        iter(EDGES),
        list(np.array(EDGES)),
        [list(edge) for edge in EDGES],
        [{"to": v, "from": u} for u, v in EDGES],
        nx.Graph(EDGES),
        nx.Graph(EDGES).edges(data=True),
        nx.MultiGraph(EDGES * 2).edges,
        igraph.Graph.TupleList(EDGES),
        *(
            np.array(EDGES, dtype)
            for dtype in ("i1", "u2", ">i4", "i8", "u8", "f2", "f4", "f8", "O")
        ),
        np.asfortranarray(EDGES)[::-1],
        np.array(EDGES, [("src", "i2"), ("dst", "i8")]),
        pd.DataFrame(EDGES),
        *(
            pd.DataFrame({"a": U, "b": V}, dtype=it)
            for it in ("Int32", "category", "int64[pyarrow]")
        ),
        pd.DataFrame({"source": U, "target": V}).groupby(["source", "target"]).size(),
        pl.DataFrame({"a": U, "b": V}),
        pl.LazyFrame({"source": U, "notes": [[1]] * 4, "target": V}),
        pa.table({"a": [9, *U], "b": [9, *V]}).slice(1),
        pa.table({"a": pa.chunked_array([U[:1], U[1:]]), "b": pa.array(V).dictionary_encode()}),
        pa.table({"a": U, "b": V}).to_reader(max_chunksize=3),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_integers_stay_integers(graph: Any) -> None:
    assert typed(nearmost.scores(graph)) == typed(SCORES)


@pytest.mark.parametrize("name", [str, LONG, ' é,\n"{} '.format])
@pytest.mark.parametrize(
    "make",
    [
        lambda columns: list(zip(*columns.values(), strict=True)),
        lambda columns: np.array(list(columns.values())).T,
        pd.DataFrame,
        lambda columns: pd.DataFrame(columns, dtype=object),
        lambda columns: pd.DataFrame(columns, dtype="string[python]"),
        lambda columns: pd.DataFrame(columns, dtype="category"),
        pl.DataFrame,
        lambda columns: pl.DataFrame(columns).cast(pl.Categorical),
        pa.table,
    ],
)
def test_text_stays_text(make: Any, name: Any) -> None:
    graph = make({"a": list(map(name, U)), "b": list(map(name, V))})
    assert list(nearmost.scores(graph).items()) == [(name(it), SCORES[it]) for it in SCORES]


class Colour(enum.IntEnum):
    RED = 1


def test_nodes_come_back_as_they_were_given() -> None:
    nodes = [(0, 1), frozenset("a"), Colour.RED, 2.5, "7", -8, 2**70, dt.date(2020, 1, 2)]
    path = nx.path_graph(nodes)
    for graph in (path, list(path.edges)):
        assert {(type(it), it) for it in nearmost.scores(graph)} == {(type(it), it) for it in nodes}
    assert list(nearmost.rank(path, track=(0, 1)).tracked) == [(0, 1)]
    assert nearmost.distance(path, (0, 1), 2.5, path=True).path == nodes[:4]
    hashes = np.array([[2**64 - 1, 2**63]], "u8")
    assert set(nearmost.scores(hashes)) == set(hashes[0].tolist())


def test_isolated_nodes_count() -> None:
    graph = nx.empty_graph(4)
    graph.add_edge(0, 2)
    expected = {0: 1 / 3, 2: 1 / 3, 1: 0, 3: 0}
    for same in (graph, igraph.Graph(4, [(0, 2)]), nx.to_scipy_sparse_array(graph)):
        assert nearmost.scores(same, normalize=True) == expected


def test_directions_and_weights_come_along() -> None:
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 0.1), (1, 2, 0.2), (0, 2, 5)], "minutes", lanes=2)
    rows = list(graph.edges(data="minutes"))
    expected = {0: 40 / 3, 1: 5.0, 2: 0.0}
    frame = pd.DataFrame(rows, columns=["u", "v", "minutes"])
    assert nearmost.scores(graph, weight="minutes") == expected
    assert nearmost.scores(igraph.Graph.from_networkx(graph), weight="minutes") == expected
    assert (
        nearmost.scores(nx.to_scipy_sparse_array(graph, weight="minutes"), weighted=True)
        == expected
    )
    for same in (
        rows,
        [(u, v, Decimal(str(minutes))) for u, v, minutes in rows],
        frame.astype({"minutes": "float32"}),
        pl.from_pandas(frame).cast({"minutes": pl.Decimal(9, 3)}),
    ):
        assert nearmost.scores(same, weighted=True, directed=True) == expected
    assert nearmost.scores(graph, directed=False) == {0: 2, 1: 2, 2: 2}
    assert nearmost.scores(nx.Graph([(0, 1)]), directed=True) == {0: 1, 1: 1}
    symmetric = sparse.csr_matrix([[0, 2], [2, 0]])
    assert nearmost.scores(symmetric, weighted=True, repeats="sum") == {0: 0.5, 1: 0.5}


@pytest.mark.parametrize("zone", [None, ZoneInfo("Asia/Tokyo")])
@pytest.mark.parametrize(
    "make", [lambda it: it, pl.from_pandas, pa.table, lambda it: it.to_dict("records")]
)
def test_dates_stay_dates(make: Any, zone: ZoneInfo | None) -> None:
    times = [dt.datetime(2024, 5, 1, hour, tzinfo=zone) for hour in (1, 2, 3, 4)]
    log = make(pd.DataFrame({"when": times, "source": U, "target": V}))
    assert nearmost.replay(log, k=1, emit="all", sort=True)["time"] == times
    local = nearmost.replay(log, k=1, emit="all", sort=True, timezone="Asia/Tokyo", times="seconds")
    assert local["time"] == [it.replace(tzinfo=ZoneInfo("Asia/Tokyo")).timestamp() for it in times]


def outcome(function: Any, log: Any, keywords: dict[str, Any]) -> Any:
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            found = function(log, **keywords)
        except nearmost.InputError as error:
            return error._kind
    rows = found.items() if isinstance(found, dict) else found
    return [tuple(map(str, row)) for row in rows], len(warned)


@pytest.mark.parametrize("seed", range(150))
def test_a_frame_is_read_as_its_file_is(tmp_path: Path, seed: int) -> None:
    """The odd cell late in the table has to leave the fast path."""
    rng = random.Random(seed)
    count, label = 600, rng.choice([int, "n{}".format, lambda it: it - 5, lambda it: it << 31])
    columns: dict[str, list[Any]] = {
        end: [label(rng.randrange(40)) for _ in range(count)] for end in ("source", "target")
    }
    extras: dict[str, Any] = {
        "time": lambda at: 1_700_000_000 + 900 * at,
        "weight": lambda at: rng.choice([1, 2, 0.25]),
        "op": lambda at: rng.choice(["insert", "insert", "delete"]),
        "remark": lambda at: "fine",
    }
    for name in rng.sample(list(extras), rng.randrange(4)):
        columns[name] = [extras[name](at) for at in range(count)]
    if rng.random() < 0.6:
        odd = rng.choice([None, 0, -1, 1.5, "delete", "3.0", "NA", "x" * 5000, 10**15])
        rng.choice(list(columns.values()))[rng.randrange(300, count)] = odd
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    with open(tmp_path / "log.csv", "w") as file:
        csv.writer(file, lineterminator="\n").writerows([columns, *(it.values() for it in rows)])
    keywords: dict[str, Any] = {
        "weighted": "weight" in columns and rng.random() < 0.6,
        "skip_bad_lines": rng.random() < 0.5,
        "directed": rng.random() < 0.5,
    }
    function: Any = rng.choice([nearmost.scores, nearmost.replay])
    keywords |= {"every": 100} if function is nearmost.replay else {}
    assert outcome(function, rows, keywords) == outcome(function, tmp_path / "log.csv", keywords)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (7, "found a int"),
        ({1: [2]}, "found a dict"),
        (["ab", "cd"], "row 0: expected a tuple"),
        ([(1,), (2,)], "expected two labels"),
        ([("a", "\ud800")], "not Unicode"),
        (np.arange(12).reshape(2, 6), "transpose it"),
        (np.ones((3, 3)) - np.eye(3), "adjacency matrix"),
        (nx.to_pandas_adjacency(nx.path_graph("abc")), "adjacency matrix"),
        (sparse.coo_array((2, 3)), "square"),
        (nx.Graph([(1, "1")]), "1 and '1' have the same"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), "have the same"),
        (pa.chunked_array([[1, 2]]), "one column"),
        (pa.table({"source": [[1]], "target": [2]}), "'source' would be the source"),
        (pd.DataFrame({"a": [1, 2], "b": [2, None]}), "row 1 of the graph"),
        (pl.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "row 1 of the graph"),
        (np.ma.array(EDGES, mask=np.array(EDGES) == 4), "row 2 of the graph"),
    ],
)
def test_what_is_no_graph_is_refused(graph: Any, message: str) -> None:
    with pytest.raises(nearmost.InputError, match=message):
        nearmost.rank(graph)


@pytest.mark.parametrize(
    "empty", [[], np.empty((0, 2)), nx.Graph(), pd.DataFrame(), pl.DataFrame({"a": []})]
)
def test_an_empty_graph_gets_a_warning(empty: Any) -> None:
    with pytest.warns(UserWarning, match="no edge"):
        assert nearmost.rank(empty).top == []
