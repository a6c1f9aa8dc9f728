"""Answers that have rows."""

import datetime as dt
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ._display import as_html, as_text, paragraph, shown
from ._values import Vocabulary

if TYPE_CHECKING:
    from ._native import _Rows


@dataclass
class Coded:
    """A column that has few values: each row holds the place of its value."""

    codes: "array[int]"
    values: list[Any]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def uniform(self) -> list[Any]:
        """The values in one type, as Arrow needs them: text, if there is no other."""
        kinds = {type(it) for it in self.values if it is not None}
        if kinds in ({int}, {dt.datetime}, {dt.date}) or all(
            it.__module__ == "numpy" for it in kinds
        ):
            return self.values
        to = float if kinds <= {int, float} else str
        return [it if it is None else to(it) for it in self.values]


class Table:
    """Rows with named columns, such as those of a replay.

    Iterating gives each row as a tuple, and `table[name]` a column as a list. Any reader of Arrow,
    such as `pyarrow.table`, takes it as it is.

    >>> import nearmost
    >>> nearmost.replay([("a", "b"), ("b", "c")], k=1)
    seq  time  kind  rank  node  score
      1         top     1     a      1
      2         top     1     b      2
    """

    def __init__(
        self,
        columns: dict[str, "Coded | array[float]"],
        is_periodic: bool = False,
        zone: dt.tzinfo | None = None,
    ) -> None:
        # A missing number is NaN.
        self._columns = columns
        self._is_periodic = is_periodic
        self._zone = zone or dt.timezone.utc

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._columns)

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    def __getitem__(self, name: str) -> list[Any]:
        column = self._columns[name]
        if isinstance(column, Coded):
            return list(map(column.values.__getitem__, column.codes))
        return [it if it == it else None for it in column]

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(self[name] for name in self._columns), strict=True)

    def to_pandas(self) -> Any:
        """The rows as a pandas frame."""
        import numpy
        import pandas

        def series(name: str, column: "Coded | array[float]") -> Any:
            if not isinstance(column, Coded):
                return numpy.array(column)
            values = pandas.Series(column.values, dtype="Int64" if name == "rank" else None)
            taken = values.take(numpy.asarray(column.codes)).reset_index(drop=True)
            return taken.astype("int64") if name == "rank" and not taken.hasnans else taken

        return pandas.DataFrame({name: series(name, it) for name, it in self._columns.items()})

    def to_polars(self) -> Any:
        """The rows as a Polars frame. Nodes of mixed or other types become text."""
        import polars

        def series(column: "Coded | array[float]") -> Any:
            if not isinstance(column, Coded):
                return polars.Series(column, dtype=polars.Float64).fill_nan(None)
            codes = polars.Series(column.codes, dtype=polars.UInt32)
            return polars.Series(column.uniform()).gather(codes)

        return polars.DataFrame({name: series(it) for name, it in self._columns.items()})

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        if not find_spec("pyarrow"):
            return self.to_polars().__arrow_c_stream__(requested_schema)
        import pyarrow
        import pyarrow.compute

        def shared(kind: Any, numbers: "array[Any]") -> Any:
            return pyarrow.Array.from_buffers(
                kind, len(numbers), [None, pyarrow.py_buffer(numbers)]
            )

        def arrow(column: "Coded | array[float]") -> Any:
            if isinstance(column, Coded):
                return pyarrow.array(column.uniform()).take(shared(pyarrow.uint32(), column.codes))
            numbers = shared(pyarrow.float64(), column)
            return pyarrow.compute.if_else(pyarrow.compute.is_nan(numbers), None, numbers)

        table = pyarrow.table({name: arrow(it) for name, it in self._columns.items()})
        return table.__arrow_c_stream__(requested_schema)

    def plot(self, nodes: int = 12) -> Any:
        """Who led when in a replay or a panel, as a Matplotlib figure.

        Each of the `nodes` that led longest gets a row, which is darkest while the node is first.
        Above them runs the score of the first place. Save it with `figure.savefig("leaders.pdf")`.
        """
        from ._plot import plot

        return plot(self, nodes)

    def _shown(self) -> list[list[Any] | None]:
        def row(at: int) -> list[Any]:
            return [it[at] if it[at] == it[at] else None for it in self._columns.values()]

        return [None if at is None else row(at) for at in shown(len(self))]

    def __repr__(self) -> str:
        rows = self._shown()
        return as_text(self.columns, rows) + (f"\n{len(self):,} rows" if None in rows else "")

    def _repr_html_(self) -> str:
        return as_html(self.columns, self._shown()) + paragraph(f"{len(self):,} rows")


def table_of(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    codes = array("I", range(len(rows)))
    return Table({name: Coded(codes, [row[at] for row in rows]) for at, name in enumerate(names)})


def table_of_looks(
    rows: "_Rows", vocabulary: Vocabulary, is_panel: bool, is_periodic: bool
) -> Table:
    looks, codes = rows["looks"], array("I", rows["look"])
    columns: dict[str, Coded | array[float]] = {
        "seq": Coded(codes, [look[0] for look in looks]),
        "time": Coded(codes, [vocabulary.time(look[1]) for look in looks]),
    }
    if is_panel:
        if any(look[2] is not None for look in looks):
            columns["start"] = Coded(codes, [vocabulary.time(look[2]) for look in looks])
        columns["nodes"] = Coded(codes, [look[3] for look in looks])
    else:
        ranks = array("I", rows["rank"])
        columns["kind"] = Coded(array("I", rows["kind"]), ["top", "group", "tracked"])
        columns["rank"] = Coded(ranks, [None, *range(1, max(ranks, default=0) + 1)])
    labels = sorted(rows["labels"], key=rows["labels"].__getitem__)
    columns["node"] = Coded(array("I", rows["node"]), vocabulary.nodes(labels))
    columns["score"] = array("d", rows["score"])
    return Table(columns, is_periodic, vocabulary.zone)
