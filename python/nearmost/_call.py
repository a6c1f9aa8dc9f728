"""One call of the library: its keywords as text, and its graphs and logs as frames or paths."""

import datetime as dt
import difflib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from . import _native
from ._columns import zone_of
from ._frames import Frame, Needs, frame_of
from ._messages import InputError
from ._values import Vocabulary, cell

OPPOSITES = {
    "undirected": "directed",
    "no_header": "header",
    "no_normalize": "normalize",
    "no_multiplex": "multiplex",
}
EXCLUSIVE = [("at", "at_time", "before"), ("group", "score_group"), ("samples", "epsilon")]
# Keywords that take one node or several, and those that take several or a file.
NODES = {"track", "keep", "score_group", "include", "exclude"}
NODE_LISTS = {"candidates", "targets", "nodes", "truth"}
LISTS = {"missing", "select", "sizes"}
# Keywords under which an attribute of a graph's edges may be a time or an operation.
OF_LOGS = {"window", "every", "at_time", "before", "sort", "columns", "max_jump"}
DELIMITERS = {"tab": "\t", "space": " "}


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def text_of(value: Any) -> str:
    """A value as it is typed after a flag."""
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{key}={word}" for key, word in value.items())
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    is_span = isinstance(value, dt.timedelta) or type(value).__name__ == "timedelta64"
    return f"{cell(value):.9f}s" if is_span else str(cell(value))


class Call:
    def __init__(
        self,
        function: str,
        allowed: type,
        keywords: Mapping[str, Any],
        vocabulary: Vocabulary | None = None,
    ) -> None:
        self.function = function
        self.vocabulary = vocabulary or Vocabulary()
        self.settings: dict[str, list[str]] = {}
        self.frames: list[tuple[Frame, _native.Frame]] = []
        # These wait for the graph, which tells a tuple that is a node from a tuple of nodes.
        self.node_keywords: dict[str, Any] = {}
        for name, value in keywords.items():
            if name not in allowed.__annotations__:
                near = difflib.get_close_matches(name, allowed.__annotations__, 1)
                hint = "".join(f"; did you mean {it!r}?" for it in near)
                raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{hint}")
            if value is not None:
                self.take(name, value)
        for names in EXCLUSIVE:
            if len(given := [it for it in names if keywords.get(it) is not None]) > 1:
                raise InputError(f"{given[0]}= cannot go with {given[1]}=")

    def take(self, name: str, value: Any) -> None:
        if name in OPPOSITES:
            if value:
                self.put(OPPOSITES[name], ["False"])
        elif name in NODE_LISTS and is_path(value):
            self.put(f"{name}_file", [text_of(value)])
        elif name in NODES or name in NODE_LISTS:
            self.node_keywords[name] = value
        elif name in LISTS:
            is_one = isinstance(value, str) or not isinstance(value, Iterable)
            self.put(name, [text_of(it) for it in ([value] if is_one else value)])
        elif name == "times":
            if value not in ("seconds", "iso"):
                raise InputError(f"times={value!r}: expected 'seconds' or 'iso'")
            self.vocabulary.has_dates = value == "iso"
        elif name != "graph":
            text = text_of(value)
            self.put(name, [DELIMITERS.get(text, text) if name == "delimiter" else text])

    def put(self, name: str, values: list[str]) -> None:
        if self.settings.setdefault(name, values) != values:
            raise InputError(f"{name}= is given in two ways that differ")

    def is_on(self, name: str) -> bool:
        return self.settings.get(name, [""])[0].lower() == "true"

    def add_input(self, name: str, data: Any, title: str) -> None:
        """Adds a graph or log to those under `name`. Messages call a frame by its `title`."""
        if not is_path(data):
            weight = self.settings.get("weight", [None])[0]
            meaning = self.settings.get("weight_is", ["count"])[0]
            weights = bool(weight) or self.is_on("weighted") or meaning != "count"
            times = name == "log" or (
                self.function not in ("replay", "Engine") and not OF_LOGS.isdisjoint(self.settings)
            )
            frame = frame_of(data, Needs(self.is_on("directed"), weight, weights, times))
            data = f"<{title}>"
            columns = [(heading, column.cells) for heading, column in frame.columns]
            self.frames.append((frame, _native.Frame(data, columns, frame.is_directed)))
        self.settings.setdefault(name, []).append(text_of(data))

    def add_inputs(self, name: str, inputs: Iterable[Any]) -> None:
        for at, data in enumerate(inputs):
            self.add_input(name, data, f"{name} {at}")

    def labels(self, nodes: Iterable[Any]) -> list[str]:
        return [self.vocabulary.named(node) for node in nodes]

    def take_nodes(self, name: str, value: Any) -> None:
        def is_node() -> bool:
            columns = (column for frame, _ in self.frames for _, column in frame.columns)
            return any(value in column.objects for column in columns)

        is_one = isinstance(value, str) or not isinstance(value, Iterable)
        if is_one or isinstance(value, tuple | frozenset) and is_node():
            value = [value]
        elif name == "targets" and hasattr(value, "items"):
            pairs = list(value.items())
            value, self.settings["demands"] = (
                [it[0] for it in pairs],
                [text_of(it[1]) for it in pairs],
            )
        self.settings[name] = self.labels(value)
        if name == "targets":
            self.settings.setdefault("demands", ["1"] * len(self.settings[name]))

    @contextmanager
    def made(self) -> Iterator[tuple[dict[str, list[str]], list[_native.Frame]]]:
        """Gives what the library takes, and afterwards learns from the columns that it read."""
        for name, value in self.node_keywords.items():
            self.take_nodes(name, value)
        try:
            yield self.settings, [native for _, native in self.frames]
        finally:
            for frame, native in self.frames:
                self.learn(frame, native.roles())
        if "timezone" in self.settings:
            self.vocabulary.zone = zone_of(self.settings["timezone"][0])

    def learn(self, frame: Frame, roles: dict[str, int]) -> None:
        for role, at in roles.items():
            name, column = frame.columns[at]
            if not column.kinds:
                raise InputError(
                    f"the column {name!r} would be the {role}, but has a type that cannot be read; "
                    "cast it to numbers, text or dates"
                )
            if role in ("source", "target", "node"):
                column.teach_nodes(self.vocabulary)
            elif role in ("time", "start"):
                column.teach_times(self.vocabulary)

    def run(self) -> Any:
        with self.made() as settings:
            answer = _native.run(self.function, settings)
        return json.loads(answer) if isinstance(answer, str) else answer


def on_graph(function: str, allowed: type, keywords: Mapping[str, Any], graph: Any) -> Call:
    call = Call(function, allowed, keywords)
    call.add_input("graph", graph, "the graph")
    return call
