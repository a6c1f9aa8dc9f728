"""The caller's nodes and times, to the library's text and back."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

from ._messages import InputError

NANOS = 10**9
EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.timezone.utc)
is_numeral = re.compile(r"0|-?[1-9][0-9]*").fullmatch


def cell(value: Any) -> int | float | str | None:
    """What the library takes for a value of any type. A length of time is in seconds."""
    kind = type(value).__name__
    if value is None or kind in ("NAType", "NaTType"):
        return None
    if kind == "datetime64":
        return None if value != value else str(value)
    if kind == "timedelta64":
        return float(value / type(value)(1, "s"))
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, float) or kind in ("float16", "float32"):
        return float(str(value))
    if isinstance(value, dt.date):
        return value.isoformat()
    return value.total_seconds() if isinstance(value, dt.timedelta) else str(value)


def is_numpy_label(kind: type) -> bool:
    """Whether it is NumPy's stand-in for `int` or `str`. A loop over an array gives those."""
    return kind.__module__ == "numpy" and kind.__name__.startswith(("int", "uint", "str"))


def label_of(node: Any) -> str:
    plain = cell(node)
    if plain is None or plain != plain or plain == "":
        raise InputError(f"{node!r} cannot be a node")
    return str(int(plain) if isinstance(plain, float) and plain.is_integer() else plain)


class Vocabulary:
    """Remembers in what form the caller gives nodes and times, to give them back so.

    A node is known by its text. Integers and strings need no entry, so a stream of ever new ones
    takes no memory here.
    """

    def __init__(self) -> None:
        # What a label such as "7" stands for, by the edges, or else by the keywords.
        self.numerals: type | None = None
        self.presumed: type = str
        self.has_floats = False
        self.objects: dict[str, Any] = {}
        # Times are seconds, unless `has_dates`. Without a zone, dates are naive.
        self.has_dates: bool | None = None
        self.zone: dt.tzinfo | None = None
        # Tells the zone that a state remembers. That reads the state, so it waits for a date.
        self.remembered_zone: Callable[[], dt.tzinfo | None] | None = None

    def end(self, node: Any) -> str:
        """The label of a node of an edge."""
        kind = type(node)
        if kind is self.numerals or kind is str and not is_numeral(node):
            return str(node)
        if self.numerals is None and kind in (int, str):
            self.numerals = kind
            return str(node)
        if is_numpy_label(kind):
            return self.end(node.item())
        label = label_of(node)
        self.remember(label, node)
        return label

    def named(self, node: Any) -> str:
        """The label of a node in a keyword."""
        label = label_of(node)
        if isinstance(node, Integral):
            self.presumed = int
        elif type(node) is not str:
            self.objects.setdefault(label, node)
        return label

    def remember(self, label: str, node: Any) -> None:
        known = self.objects.setdefault(label, node)
        if known is not node and known != node:
            raise same_text(known, node)

    def node(self, label: str) -> Any:
        if label in self.objects:
            return self.objects[label]
        if (self.numerals or self.presumed) is int and is_numeral(label):
            return int(label)
        return float(label) if self.has_floats and re.fullmatch(r"-?\d+\.\d+", label) else label

    def nodes(self, labels: Iterable[str]) -> list[Any]:
        labels = list(labels)
        if not self.objects and not self.has_floats:
            if (self.numerals or self.presumed) is str:
                return labels
            if all(map(is_numeral, labels)):
                return list(map(int, labels))
        return list(map(self.node, labels))

    def ranking(self, top: Iterable[tuple[str, Any]]) -> list[tuple[Any, Any]]:
        return [(self.node(label), score) for label, score in top]

    def saw_date(self, zone: dt.tzinfo | None) -> None:
        if self.has_dates is None:
            self.has_dates = True
        self.zone = self.zone or zone

    def time(self, nanos: int | None) -> dt.datetime | float | None:
        if nanos is None:
            return None
        if not self.has_dates:
            return nanos / NANOS if nanos % NANOS else nanos // NANOS
        if self.remembered_zone:
            self.zone, self.remembered_zone = self.remembered_zone() or self.zone, None
        date = EPOCH + dt.timedelta(microseconds=nanos // 1000)
        return date.astimezone(self.zone) if self.zone else date.replace(tzinfo=None)


def same_text(first: Any, second: Any) -> InputError:
    return InputError(
        f"nodes are told apart by their text, and {first!r} and {second!r} have the same"
    )
