"""The commands about rankings and distances."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, overload

from . import _keywords
from ._call import Call, is_path, on_graph, text_of
from ._columns import zone_of
from ._messages import InputError, heard
from ._reports import Record, Report, with_nodes
from ._table import Table, table_of, table_of_looks

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def rank(graph: Any, *, apply: None = None, **keywords: Unpack[_keywords.Rank]) -> Report: ...
@overload
def rank(
    graph: Any, *, apply: object, **keywords: Unpack[_keywords.Rank]
) -> tuple[Report, Report]: ...
def rank(graph: Any, *, apply: Any = None, **keywords: Unpack[_keywords.Rank]) -> Any:
    """The `k` most central nodes of one graph, and its most central `group`.

    `weight` names the column or attribute with the edges' lengths. `measure`, `cutoff`,
    `candidates` and `targets` change the question. With a log as `apply`, it gives two reports:
    before and after.

    >>> roads = [("a", "b", 2), ("b", "c", 2), ("a", "c", 9)]
    >>> rank(roads, k=2, weighted=True).top
    [('b', 1.0), ('a', 0.75)]
    >>> rank(roads, group=1, targets={"c": 10, "a": 1}, weighted=True).group.nodes
    ['b']
    """
    call = on_graph("rank", _keywords.Rank, keywords, graph)
    if apply is not None:
        call.add_input("apply", apply, "the log")
    reports = tuple(Report(report, call.vocabulary) for report in call.run())
    return reports[0] if apply is None else reports


@overload
def scores(
    graph: Any, *, apply: None = None, **keywords: Unpack[_keywords.Scores]
) -> dict[Any, float]: ...
@overload
def scores(graph: Any, *, apply: object, **keywords: Unpack[_keywords.Scores]) -> Table: ...
def scores(graph: Any, *, apply: Any = None, **keywords: Unpack[_keywords.Scores]) -> Any:
    """The score of every node, or of those in `nodes`, most central first.

    With a log as `apply`, it gives a table of `node`, `before`, `after` and `change`.

    >>> scores([(1, 2), (2, 3)])
    {2: 2.0, 1: 1.5, 3: 1.5}
    >>> scores([(1, 2), (2, 3)], measure="eccentricity")
    {2: 1, 1: 2, 3: 2}
    """
    call = on_graph("scores", _keywords.Scores, keywords, graph)
    if apply is None:
        labels, values = call.run()
        return dict(zip(call.vocabulary.nodes(labels), values, strict=True))
    call.add_input("apply", apply, "the log")
    rows = [(call.vocabulary.node(label), *rest) for label, *rest in call.run()]
    return table_of(["node", "before", "after", "change"], rows)


def replay(log: Any, **keywords: Unpack[_keywords.Replay]) -> Table:
    """The reports on a log, or on a list of logs: `seq`, `time`, `kind`, `rank`, `node`, `score`.

    It reports each change of the order, or each boundary of `every`. Under a `window`, an edge
    expires unless it is seen again. With a `state`, the same call carries on where it stopped.

    >>> calls = [("a", "b", "2024-05-01"), ("b", "c", "2024-05-01"), ("c", "d", "2024-05-02")]
    >>> replay(calls, window="1d", every="1d", k=1, times="iso")
    seq                 time  kind  rank  node  score
      2  2024-05-02 00:00:00   top     1     b      2
      3  2024-05-02 00:00:00   top     1     c      1
    """
    call = with_start("replay", _keywords.Replay, keywords)
    first = log[0] if isinstance(log, list | tuple) and log else None
    is_whole = is_path(first) or len(getattr(first, "shape", ())) == 2
    if is_whole or call.is_on("snapshots") and not is_path(log):
        call.add_inputs("log", log)
    else:
        call.add_input("log", log, "the log")
    return table_of_looks(call.run(), call.vocabulary, False, "every" in call.settings)


def with_start(function: str, allowed: type, keywords: Mapping[str, Any]) -> Call:
    call = Call(function, allowed, keywords)
    if keywords.get("graph") is not None:
        call.add_input("graph", keywords["graph"], "the graph")
    if keywords.get("state") is not None and keywords.get("timezone") is None:
        directory = os.path.abspath(keywords["state"])
        if os.path.isdir(directory):
            call.vocabulary.remembered_zone = partial(zone_of_state, directory)
    return call


def zone_of_state(directory: str) -> dt.tzinfo | None:
    name = state(directory).get("timezone", "UTC")
    return None if name == "UTC" else zone_of(name)


def panel(log: Any, **keywords: Unpack[_keywords.Panel]) -> Table:
    """The score of every node at each boundary of `every`, or after each so many updates.

    The columns are `seq`, `time`, `nodes`, `node` and `score`, and under a `window` also `start`.

    >>> panel([("a", "b"), ("b", "c")], every=2)["score"]
    [1.5, 2.0, 1.5]
    """
    call = Call("panel", _keywords.Panel, keywords)
    call.add_input("log", log, "the log")
    return table_of_looks(call.run(), call.vocabulary, True, True)


def median(graph: Any, **keywords: Unpack[_keywords.Median]) -> Record:
    """The node with the least total distance to the others.

    >>> median([(1, 2), (2, 3)])
    {'node': 2, 'farness': 2}
    """
    return record(on_graph("median", _keywords.Median, keywords, graph))


def extremes(graph: Any, **keywords: Unpack[_keywords.Extremes]) -> Record:
    """The radius, diameter, center and periphery, or `only` one of them.

    >>> extremes([(1, 2), (2, 3)])
    {'radius': 1, 'diameter': 2, 'center': [2], 'periphery': [1, 3]}
    """
    found = record(on_graph("extremes", _keywords.Extremes, keywords, graph))
    if "distribution" in found:
        found["distribution"] = dict(found["distribution"])
    return found


def distance(
    graph: Any,
    source: Any = None,
    target: Any = None,
    *,
    pairs: Iterable[tuple[Any, Any]] | None = None,
    **keywords: Unpack[_keywords.Distance],
) -> Any:
    """The distance between two nodes, exactly or from `landmarks`. For `pairs` it gives a list.

    >>> distance([(1, 2), (2, 3)], 1, 3, path=True)
    {'source': 1, 'target': 3, 'distance': 2, 'path': [1, 2, 3]}
    """
    return for_pairs(
        on_graph("distance", _keywords.Distance, keywords, graph), source, target, pairs
    )


def for_pairs(call: Call, source: Any, target: Any, pairs: Iterable[Any] | None) -> Any:
    if not (source is None) == (target is None) == (pairs is not None):
        raise InputError("give a source and a target, or else pairs=")
    listed = [(source, target)] if pairs is None else pairs
    call.settings["pairs"] = call.labels(node for u, v in listed for node in (u, v))
    records = with_nodes(call.run(), call.vocabulary)
    return records[0] if pairs is None else records


def inspect(graph: Any, **keywords: Unpack[_keywords.Graph]) -> Record:
    """How a graph or log would be read: its format, its columns, its size and any warnings.

    >>> inspect([{"to": "a", "from": "b"}]).columns
    {'source': 'from', 'target': 'to'}
    """
    warnings: list[str] = []
    before = heard.set(warnings)
    try:
        found = record(on_graph("inspect", _keywords.Graph, keywords, graph), has_nodes=False)
    finally:
        heard.reset(before)
    found["format"] = found["format"] or ("state" if is_path(graph) else "frame")
    found["warnings"] = warnings
    return found


def state(directory: str | os.PathLike[str], **keywords: Unpack[_keywords.State]) -> Record:
    """How far a state has come, and its settings. With `verify`, it checks every file first."""
    call = Call("state", _keywords.State, keywords)
    call.put("state", [text_of(directory)])
    return record(call, has_nodes=False)


def record(call: Call, has_nodes: bool = True) -> Record:
    found = call.run()
    return Record(with_nodes(found, call.vocabulary) if has_nodes else found)
