"""The answers about one graph."""

import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._display import as_html, as_text, paragraph, shown
from ._table import Table, table_of
from ._values import Vocabulary

# The fields of a record that hold a node, or a list of them.
NODE_FIELDS = {"node", "source", "target", "dominator", "nodes", "center", "periphery", "path"}


@dataclass(frozen=True)
class Group:
    """Nodes that are together close to the others, in the order chosen.

    The last four fields are there under `targets=` or `assignments=True`.
    """

    nodes: list[Any]
    gains: list[float]
    score: float
    served: float | None = field(default=None, repr=False)
    unserved: float | None = field(default=None, repr=False)
    mean_distance: float | None = field(default=None, repr=False)
    max_distance: float | None = field(default=None, repr=False)


class Report:
    """The ranking, the group and the tracked scores of one state of a graph.

    >>> import nearmost
    >>> nearmost.rank([(1, 2), (2, 3), (3, 4)], k=2, group=2)
    seq 3, 4 nodes, 3 edges
    rank  node  score
       1     2    2.5
       2     3    2.5
    group, with the score 2
    member  node  gain
         1     2   2.5
         2     3  -0.5
    """

    __slots__ = ("_report", "_vocabulary")

    def __init__(self, report: _native.Report, vocabulary: Vocabulary) -> None:
        self._report = report
        self._vocabulary = vocabulary

    @property
    def seq(self) -> int:
        """How many updates led to this state."""
        return self._report.seq

    @property
    def time(self) -> dt.datetime | float | None:
        """The clock: a date if the caller gave dates, and else seconds."""
        return self._vocabulary.time(self._report.time)

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return self._report.size()[0]

    @property
    def edges(self) -> int:
        """The number of edges."""
        return self._report.size()[1]

    @property
    def update(self) -> tuple[Any, ...] | None:
        """The update that led to this state, such as `("insert", u, v)`."""
        update = self._report.update()
        return update and (update[0], *self._vocabulary.nodes(update[1]))

    @property
    def top(self) -> list[tuple[Any, float]]:
        """The best nodes with their scores, best first."""
        return self._vocabulary.ranking(self._report.top())

    @property
    def entered(self) -> list[Any]:
        """The nodes that joined the ranking since the previous state looked at."""
        return self._vocabulary.nodes(self._report.turnover()[0])

    @property
    def left(self) -> list[Any]:
        """The nodes that dropped out of it."""
        return self._vocabulary.nodes(self._report.turnover()[1])

    @property
    def group(self) -> Group | None:
        """The most central group, with `nodes`, `gains` and `score`, if one was asked for."""
        if (group := self._report.group()) is None:
            return None
        service = json.loads(self._report.service() or "{}")
        service.pop("assignments", None)
        return Group(self._vocabulary.nodes(group[0]), group[1], group[2], **service)

    @property
    def tracked(self) -> dict[Any, float | None]:
        """The score of each node in `track=`, or `None` while it is absent."""
        return dict(self._vocabulary.ranking(self._report.tracked()))

    @property
    def assignments(self) -> Table:
        """Under `assignments=True`, each target with the nearest member of the group."""
        rows, node = json.loads(self._report.service() or "{}"), self._vocabulary.node
        rows = [(node(u), v and node(v), *rest) for u, v, *rest in rows.get("assignments", [])]
        return table_of(["node", "member", "distance", "demand"], rows)

    def _parts(self) -> list[tuple[str, Sequence[str], list[Any]]]:
        """A title, a header and rows for each table to show."""
        time = "" if self.time is None else f", time {self.time}"
        top = [(rank, *row) for rank, row in enumerate(self.top, 1)]
        title = f"seq {self.seq}{time}, {self.nodes} nodes, {self.edges} edges"
        parts: list[tuple[str, Sequence[str], list[Any]]] = [
            (title, ["rank", "node", "score"], top)
        ]
        if group := self.group:
            members = list(
                zip(range(1, len(group.nodes) + 1), group.nodes, group.gains, strict=True)
            )
            title = f"group, with the score {group.score:.6g}"
            parts.append((title, ["member", "node", "gain"], members))
        if tracked := self.tracked:
            parts.append(("tracked", ["node", "score"], list(tracked.items())))
        return [
            (title, names, [None if at is None else rows[at] for at in shown(len(rows))])
            for title, names, rows in parts
        ]

    def __repr__(self) -> str:
        return "\n".join(f"{it[0]}\n{as_text(*it[1:])}" if it[2] else it[0] for it in self._parts())

    def _repr_html_(self) -> str:
        return "".join(
            paragraph(it[0]) + (as_html(*it[1:]) if it[2] else "") for it in self._parts()
        )


class Record(dict[str, Any]):
    """The fields that a command prints, as keys and as attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no field {name!r} among {list(self)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*self, *super().__dir__()]


def with_nodes(value: Any, vocabulary: Vocabulary, is_node: bool = False) -> Any:
    """A command's JSON, with records for its objects and the caller's nodes for its labels."""
    if isinstance(value, dict):
        return Record(
            {key: with_nodes(it, vocabulary, key in NODE_FIELDS) for key, it in value.items()}
        )
    if isinstance(value, list):
        return [with_nodes(it, vocabulary, is_node) for it in value]
    return vocabulary.node(value) if is_node and isinstance(value, str) else value
