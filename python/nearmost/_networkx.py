"""The back end that `networkx.harmonic_centrality(G, backend="nearmost")` reaches.

It follows NetworkX: centralities count distances *to* a node, an edge without the attribute has the
length 1, and the shortest of parallel edges counts. `NotImplementedError` declines a call.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from numbers import Integral, Real
from typing import Any

import networkx as nx

from . import _commands
from ._columns import of_list
from ._frames import Frame
from ._messages import InputError

DECIMALS = 12
# Rounding changes no length above this by more than a billionth. Shorter ones are scaled up.
SHORTEST = 1e-3


def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Any:
    """Each call reads the graph itself, so that no copy can go stale."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def can_run(name: str, args: Any, kwargs: Any) -> bool:
    return True


def should_run(name: str, args: Any, kwargs: Any) -> bool:
    return True


class Numbered:
    """A graph whose nodes are numbered in NetworkX's order."""

    def __init__(self, graph: Any, weight: Any) -> None:
        # NetworkX would warn of a stale copy on the next call.
        (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("nearmost", None)
        self.nodes = list(graph)
        self.number = {node: at for at, node in enumerate(self.nodes)}
        self.keywords: dict[str, Any] = {}
        self.scale, self.is_whole, self.has_zeros = 1, True, False
        # How far rounding the lengths may have moved a distance.
        self.error = 0.0
        # A loop adds only its node.
        sources, targets = list(range(len(graph))), list(range(len(graph)))
        lengths = {}
        if weight is None:
            adjacency = dict(graph.adjacency())
            starts = map(self.number.__getitem__, adjacency)
            sources += chain.from_iterable(map(repeat, starts, map(len, adjacency.values())))
            targets += map(self.number.__getitem__, chain.from_iterable(adjacency.values()))
        else:
            edges = self.weighted_edges(graph, weight)
            sources += [u for u, _ in edges]
            targets += [v for _, v in edges]
            lengths["weight"] = [1] * len(graph) + self.scaled(list(edges.values()))
        columns = {"source": sources, "target": targets, **lengths}
        self.frame = Frame(
            [(name, of_list(it)) for name, it in columns.items()], graph.is_directed()
        )

    def weighted_edges(self, graph: Any, weight: Any) -> dict[tuple[int, int], Any]:
        length: Callable[[Any, Any, Any], Any] = (
            weight
            if callable(weight)
            else (lambda u, v, keyed: min(data.get(weight, 1) for data in keyed.values()))
            if graph.is_multigraph()
            else (lambda u, v, data: data.get(weight, 1))
        )
        number = self.number
        arcs = {
            (number[u], number[v]): found
            for u, neighbours in graph.adjacency()
            for v, data in neighbours.items()
            if (found := length(u, v, data)) is not None
        }
        if graph.is_directed():
            return arcs
        if callable(weight) and any(arcs.get((v, u)) != it for (u, v), it in arcs.items()):
            raise NotImplementedError("an undirected edge has two lengths")
        return {(u, v): it for (u, v), it in arcs.items() if u <= v}

    def scaled(self, lengths: list[Any]) -> list[Any]:
        kinds = set(map(type, lengths))
        if not all(issubclass(kind, Real) for kind in kinds):
            raise NotImplementedError("a length is neither an integer nor a float")
        self.is_whole = all(issubclass(kind, Integral) for kind in kinds)
        lengths = list(map(int if self.is_whole else float, lengths))
        self.has_zeros = 0 in lengths
        shortest = min((it for it in lengths if it > 0), default=1)
        if shortest < SHORTEST:
            self.scale = 10 ** math.ceil(min(-math.log10(shortest), 300))
            lengths = [it * self.scale for it in lengths]
        if not self.is_whole and any(round(it, DECIMALS) != it for it in set(lengths)):
            self.error = len(self.nodes) / 10**DECIMALS / self.scale
        is_plain = self.is_whole and not self.has_zeros
        self.keywords = {"weighted": True, "decimals": 0 if is_plain else DECIMALS}
        return lengths

    def count_zeros_as_tiny(self) -> None:
        """Among whole lengths, rounding a distance takes the tiny ones out again."""
        if self.has_zeros and self.is_whole:
            self.keywords["min_length"] = f"1e-{DECIMALS}"

    def numbers(self, nodes: Any) -> list[int]:
        return sorted({self.number[node] for node in nodes})

    def scores(self, nodes: list[int] | None, **keywords: Any) -> dict[Any, float]:
        with declining():
            found = _commands.scores(self.frame, nodes=nodes, **self.keywords, **keywords)
        return {self.nodes[at]: found[at] for at in sorted(found)}

    def distance(self, value: float) -> float:
        return round(value) if self.is_whole else value / self.scale


@contextmanager
def declining() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error._kind == "Disconnected":
            raise Disconnected from None
        raise NotImplementedError(str(error)) from error


class Disconnected(nx.NetworkXError):
    def __init__(self, *args: object) -> None:
        super().__init__("a distance is infinite, as the graph is not connected or not strongly so")


def harmonic_centrality(
    G: Any, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> Any:
    graph = Numbered(G, distance)
    nodes, targets = (
        it if it is None else graph.numbers(G.nbunch_iter(it)) for it in (nbunch, sources)
    )
    if not G or nodes == [] or targets == []:
        return dict.fromkeys(G if nodes is None else (graph.nodes[at] for at in nodes), 0)
    found = graph.scores(nodes, direction="in", targets=targets)
    return found if graph.scale == 1 else {node: it * graph.scale for node, it in found.items()}


def closeness_centrality(
    G: Any, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Any:
    if u is not None and u not in G:
        raise nx.NodeNotFound(f"the graph has no node {u!r}")
    if not G:
        return {}
    graph = Numbered(G, distance)
    nodes = None if u is None else graph.numbers([u])
    found = graph.scores(nodes, direction="in", measure="closeness")
    if not wf_improved:
        reach = graph.scores(nodes, direction="in", measure="reach")
        found = {node: it and it * (len(G) - 1) / (reach[node] - 1) for node, it in found.items()}
    found = {node: it * graph.scale for node, it in found.items()}
    return found if u is None else found[u]


def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Any = None) -> Any:
    listed = list(G.nbunch_iter(v))
    if sp is not None or not listed:
        return nx.eccentricity(G, v if v in G else listed, sp, weight, backend="networkx")
    graph = Numbered(G, weight)
    graph.count_zeros_as_tiny()
    nodes = None if v is None else graph.numbers(listed)
    try:
        found = graph.scores(nodes, measure="eccentricity")
    except Disconnected:
        if nodes and min(graph.scores(nodes, measure="reach").values()) == len(G):
            raise NotImplementedError("the graph is not strongly connected") from None
        raise
    distances = {node: graph.distance(found[node]) for node in listed}
    return distances[v] if v in G else distances


def extreme(name: str, G: Any, e: Any, usebounds: bool, weight: Any) -> Any:
    if e is not None or not G:
        # Nothing is left to search.
        return getattr(nx, name)(G, e, usebounds, weight, backend="networkx")
    graph = Numbered(G, weight)
    graph.count_zeros_as_tiny()
    is_set = name in ("center", "periphery")
    if is_set and (graph.has_zeros or graph.error):
        e = eccentricity(G, weight=weight)
        best = min(e.values()) if name == "center" else max(e.values())
        nodes = [node for node in e if abs(e[node] - best) <= graph.error]
    else:
        with declining():
            keywords = {"only": name, **graph.keywords}
            found = _commands.extremes(graph.frame, **keywords)[name]
        if not is_set:
            return graph.distance(found)
        nodes = [graph.nodes[at] for at in sorted(found)]
    if graph.is_whole or len(nodes) == 1:
        return nodes
    # In NetworkX's floats, 0.6 + 0.3 is less than 0.9. Only its own sums break a tie that way.
    e = nx.eccentricity(G, nodes, weight=weight, backend="networkx")
    return extreme(name, G, e, usebounds, weight)


def diameter(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return extreme("diameter", G, e, usebounds, weight)


def radius(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return extreme("radius", G, e, usebounds, weight)


def center(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return extreme("center", G, e, usebounds, weight)


def periphery(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return extreme("periphery", G, e, usebounds, weight)
