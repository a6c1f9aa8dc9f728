"""Any graph or log in memory as named columns. The library decides what each column is."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from ._columns import Column, of_array, of_arrow, of_list, of_series
from ._messages import InputError
from ._values import label_of, same_text

# An operation, two ends, a weight and a time.
WIDEST_ARRAY = 5
AS_MATRIX = "give an adjacency matrix as scipy.sparse.coo_array(matrix)"


@dataclass
class Frame:
    # Each with its name, or with "".
    columns: list[tuple[str, Column]]
    is_directed: bool | None = None


@dataclass
class Needs:
    """What the keywords ask of a graph object."""

    directed: bool
    weight: str | None
    weights: bool
    times: bool

    def attributes(self, names: Iterable[Any]) -> list[Any]:
        """Those attributes of the edges that become columns."""
        if not (self.weights or self.times):
            return []
        known = {str(name): name for name in names}
        weight = self.weight or "weight"
        return [known[weight]] if weight in known and not self.times else list(known.values())


def is_a(value: Any, module: str, name: str) -> bool:
    """Imports nothing: a value of the class means that its module has been imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def frame_of(data: Any, needs: Needs) -> Frame:
    if isinstance(data, Frame):
        return data
    if is_a(data, "numpy", "ndarray"):
        return of_numpy(data)
    if is_a(data, "pandas", "DataFrame"):
        return of_pandas(data)
    if is_a(data, "pandas", "Series") and data.index.nlevels > 1:
        return of_pandas(data.to_frame(data.name or "weight"))
    if is_a(data, "networkx", "Graph"):
        return of_networkx(data, needs)
    if is_a(data, "igraph", "Graph"):
        return of_igraph(data, needs)
    if is_a(data, "scipy.sparse", "sparray") or is_a(data, "scipy.sparse", "spmatrix"):
        return of_sparse(data, needs)
    if is_a(data, "polars", "LazyFrame"):
        data = data.collect()
    if hasattr(data, "__arrow_c_stream__") and not is_a(data, "pandas", "Series"):
        return Frame(of_arrow(data))
    if is_a(data, "networkx.classes.reportviews", "OutEdgeView"):
        return of_rows([edge[:2] for edge in data])
    if isinstance(data, Iterable) and not isinstance(data, Mapping | bytes):
        return of_rows(list(data))
    raise InputError(
        "expected a path, a frame, an array of pairs, a sparse matrix, a graph or an iterable of "
        f"tuples, but found a {type(data).__name__}"
    )


def of_numpy(array: Any) -> Frame:
    import numpy

    if array.dtype.names and array.ndim == 1:
        return Frame([(name, of_array(array[name])) for name in array.dtype.names])
    if array.size == 0:
        return Frame([])
    if array.ndim != 2 or not 2 <= array.shape[1] <= WIDEST_ARRAY or is_adjacency(array):
        remedy = "transpose it" if array.ndim == 2 and len(array) == 2 else AS_MATRIX
        raise InputError(
            f"expected an array with one edge a row, but found the shape {array.shape}; {remedy}"
        )
    array = numpy.asarray(array) if isinstance(array, numpy.matrix) else array
    return Frame([("", of_array(column)) for column in array.T])


def is_adjacency(array: Any) -> bool:
    """Whether a small array is a square with an empty diagonal."""
    return bool(len(array) == array.shape[1] > 2 and (array.diagonal() == 0).all())


def of_pandas(frame: Any) -> Frame:
    import pandas

    if frame.shape[1] > 2 and frame.index.equals(frame.columns):
        is_numbered = isinstance(frame.columns, pandas.RangeIndex)
        if not is_numbered or len(frame) > WIDEST_ARRAY or is_adjacency(frame.to_numpy()):
            raise InputError(
                "this frame is an adjacency matrix; networkx.from_pandas_adjacency makes a graph "
                "of it"
            )
    has_names = any(isinstance(name, str) for name in frame.columns)
    columns = [(str(name) if has_names else "", of_series(it)) for name, it in frame.items()]
    # What `groupby` and `set_index` have moved into the index.
    levels = []
    for at, name in enumerate(frame.index.names):
        if name is None and isinstance(frame.index, pandas.DatetimeIndex):
            name = "time"
        if has_names and (frame.index.nlevels > 1 or name and name not in frame.columns):
            levels.append(
                (str(name or ""), of_series(frame.index.get_level_values(at).to_series()))
            )
    return Frame(levels + columns if len(levels) > 1 else columns + levels)


def of_rows(rows: list[Any]) -> Frame:
    kinds = set(map(type, rows))
    if rows and all(issubclass(kind, Mapping) for kind in kinds):
        return Frame(attribute_columns(rows, dict.fromkeys(key for row in rows for key in row)))
    wrong = {
        it for it in kinds if issubclass(it, str | bytes | Mapping) or not hasattr(it, "__len__")
    }
    if wrong:
        at = next(at for at, row in enumerate(rows) if type(row) in wrong)
        raise InputError(f"row {at}: expected a tuple such as (u, v), but found {rows[at]!r}")
    widths = set(map(len, rows))
    if len(widths) == 1 and kinds <= {tuple, list}:
        values = [[row[at] for row in rows] for at in range(widths.pop())]
    else:
        values = list(map(list, zip_longest(*rows)))
    if len(values) == 3 and all(it is None or isinstance(it, Mapping) for it in values[2]):
        data = [it or {} for it in values[2]]
        attributes = attribute_columns(data, dict.fromkeys(key for it in data for key in it))
        return Frame([("source", of_list(values[0])), ("target", of_list(values[1])), *attributes])
    names = getattr(rows[0], "_fields", ()) if len(kinds) == 1 else ()
    return Frame([(names[at] if names else "", of_list(it)) for at, it in enumerate(values)])


def attribute_columns(rows: Sequence[Any], keys: Iterable[Any]) -> list[tuple[str, Column]]:
    return [(str(key), of_list([row.get(key) for row in rows])) for key in keys]


def of_networkx(graph: Any, needs: Needs) -> Frame:
    if needs.directed and not graph.is_directed():
        graph = graph.to_directed(as_view=True)
    edges = [edge for edge in graph.edges(data=True)]  # `list` would count them first
    sources, targets, data = ([edge[at] for edge in edges] for at in range(3))
    keys = needs.attributes(key for it in data for key in it)
    attributes = {str(key): [it.get(key) for it in data] for key in keys}
    return of_edges(list(graph), sources, targets, attributes, graph.is_directed())


def of_igraph(graph: Any, needs: Needs) -> Frame:
    if needs.directed and not graph.is_directed():
        graph = graph.as_directed()
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    edges = graph.get_edgelist()
    sources, targets = ([nodes[edge[at]] for edge in edges] for at in range(2))
    attributes = {key: graph.es[key] for key in needs.attributes(graph.es.attributes())}
    return of_edges(nodes, sources, targets, attributes, graph.is_directed())


def of_edges(
    nodes: list[Any],
    sources: list[Any],
    targets: list[Any],
    attributes: dict[str, list[Any]],
    is_directed: bool,
) -> Frame:
    """A row for each edge, and then one for each node that has none."""
    kinds, objects = set(map(type, nodes)), []
    if not (kinds <= {int} or kinds <= {str}) or len(set(nodes)) < len(nodes):
        by_label: dict[str, Any] = {}
        for node in nodes:
            if (label := label_of(node)) in by_label:
                raise same_text(by_label[label], node)
            by_label[label] = node
        labels = {node: label for label, node in by_label.items()}
        objects, nodes = nodes, list(by_label)
        sources, targets = [labels[it] for it in sources], [labels[it] for it in targets]
    ends = {*sources, *targets}
    isolated = [node for node in nodes if node not in ends]
    own = {"source": sources, "target": targets}
    values = {**own, **attributes, **own}
    values = {name: [*it, *[None] * len(isolated)] for name, it in values.items()}
    if isolated:
        values["node"] = [None] * len(sources) + isolated
    columns = [(name, of_list(it)) for name, it in values.items()]
    columns[0][1].objects = objects
    return Frame(columns, is_directed)


def of_sparse(matrix: Any, needs: Needs) -> Frame:
    """As in a file, 0 is no edge, and a symmetric matrix is an undirected graph."""
    import numpy

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"expected a square matrix, but found the shape {matrix.shape}")
    matrix = matrix.tocsr()
    is_directed = needs.directed or (matrix != matrix.T).nnz > 0
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    kept = (entries.data != 0) & (is_directed | (entries.row <= entries.col))
    sources, targets = entries.row[kept], entries.col[kept]
    is_isolated = numpy.ones(matrix.shape[0], bool)
    is_isolated[sources] = is_isolated[targets] = False
    # A loop adds only its node.
    isolated = numpy.flatnonzero(is_isolated)
    columns = [("source", sources, isolated), ("target", targets, isolated)]
    if needs.weights:
        ones = numpy.ones(len(isolated), entries.dtype)
        columns.append((needs.weight or "weight", entries.data[kept], ones))
    return Frame([(name, of_array(numpy.concatenate(it))) for name, *it in columns], is_directed)
