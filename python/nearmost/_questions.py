"""The commands for the other questions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _keywords
from ._call import Call, is_path, on_graph, text_of
from ._commands import for_pairs, record
from ._messages import InputError
from ._reports import Record

if TYPE_CHECKING:
    from typing_extensions import Unpack


def reverse(graph: Any, node: Any, **keywords: Unpack[_keywords.Reverse]) -> Record:
    """The region in which a node is the most central.

    >>> sorted(reverse([(1, 2), (2, 3), (3, 4), (3, 5)], 2).nodes)
    [1, 2, 3, 4]
    """
    call = on_graph("reverse", _keywords.Reverse, keywords, graph)
    call.put("node", call.labels([node]))
    return record(call)


def layers(layers: Any, **keywords: Unpack[_keywords.Layers]) -> Record:
    """The central nodes of a list of graphs combined, or of the layers in one multiplex file.

    >>> layers([[(1, 2), (2, 3)], [(1, 2), (2, 3), (3, 4)]], k=1).top[0][0]
    2
    """
    call = Call("layers", _keywords.Layers, keywords)
    if call.is_on("largest_component"):
        raise InputError("layers need not be connected; leave out largest_component=")
    layers = list(layers) if isinstance(layers, list | tuple) else [layers]
    if len(layers) == 1 and is_path(layers[0]):
        call.put("file", [text_of(layers[0])])
    call.add_inputs("layer", layers)
    return ranked(call)


def prominent(graph: Any, **keywords: Unpack[_keywords.Prominent]) -> Record:
    """The prominent nodes of a social network, and with `truth` how well they match it.

    >>> prominent([(1, 2), (2, 3)], method="degree", k=1).top
    [(2, 1.0)]
    """
    return ranked(on_graph("prominent", _keywords.Prominent, keywords, graph))


def ranked(call: Call) -> Record:
    found = record(call)
    if "top" in found:
        found["top"] = call.vocabulary.ranking(found["top"])
    return found


def difficulty(
    graph: Any,
    source: Any = None,
    target: Any = None,
    *,
    pairs: Iterable[tuple[Any, Any]] | None = None,
    **keywords: Unpack[_keywords.Difficulty],
) -> Any:
    """How hard it is to find a path from one node to another. For `pairs` it gives a list.

    >>> difficulty([(1, 2), (2, 4), (1, 3), (3, 4)], 1, 4).shortest_paths
    2
    """
    call = on_graph("difficulty", _keywords.Difficulty, keywords, graph)
    found = for_pairs(call, source, target, pairs)
    for rating in [found] if pairs is None else found:
        rating["shortest_paths"] = int(rating["shortest_paths"])
    return found


def clicks(paths: Any, graph: Any, **keywords: Unpack[_keywords.Clicks]) -> Record:
    """An analysis of the paths that people took through a graph.

    `paths` is a file or a list of files, or else a list of paths. A path is a list of nodes, with
    "<" for a back-click. One that missed its goal is `{"path": [...], "goal": node}`.

    >>> paths = [[1, 2, 3], {"path": [1, 2, "<"], "goal": 3}]
    >>> clicks(paths, [(1, 2), (2, 3)], directed=True).success_rate
    0.5
    """
    call = on_graph("clicks", _keywords.Clicks, keywords, graph)
    paths = [paths] if is_path(paths) else list(paths)
    if any(map(is_path, paths)):
        call.put("files", [text_of(path) for path in paths])
        return record(call)
    steps, goals = [], []
    for path in paths:
        is_failed = isinstance(path, dict)
        steps += [*call.labels(path["path"] if is_failed else path), ""]
        goals += call.labels([path["goal"]]) if is_failed else [""]
    call.settings |= {"steps": steps, "goals": goals}
    return record(call)
