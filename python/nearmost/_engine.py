"""A graph that keeps changing."""

from __future__ import annotations

import datetime as dt
import os
import threading

# `signal.getsignal` wraps this in an enum, which takes longer than a small update.
from _signal import SIGINT, default_int_handler, getsignal
from typing import TYPE_CHECKING, Any

from . import _keywords, _native
from ._call import Call, text_of
from ._commands import with_start
from ._messages import LOGGER, InputError
from ._reports import Group, Report
from ._table import Table, table_of_looks
from ._values import label_of

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

MAIN_THREAD = threading.main_thread().ident
os.register_at_fork(after_in_child=_native.after_fork)


def stops_on_ctrl_c() -> bool:
    """A program with its own handler gets the signal once the update is done."""
    return getsignal(SIGINT) is default_int_handler and threading.get_ident() == MAIN_THREAD


class Engine:
    """Keeps the ranking, the group and tracked scores of a changing graph exact.

    It takes the keywords of `replay`. With `state`, it keeps the directory that the command keeps,
    and carries on from it. Close it, or use `with`, to let go of that.

    >>> with Engine(k=1) as engine:
    ...     reports = engine.insert("a", "b") + engine.insert("b", "c")
    ...     engine.top, engine.score("a"), engine.seq
    ([('b', 2.0)], 1.5, 2)
    >>> reports[-1].entered
    ['b']
    """

    def __init__(self, **keywords: Unpack[_keywords.Engine]) -> None:
        call = with_start("Engine", _keywords.Engine, keywords)
        with call.made() as settings:
            self._engine = _native.Engine(settings)
        self._vocabulary = call.vocabulary
        self._reading = {it: keywords.get(it) for it in _keywords.Reading.__annotations__}
        self._is_periodic = "every" in call.settings
        self._is_closed = False
        # A state, also as the starting graph, may have weights that no keyword asks for.
        self._drops_weights = not (
            call.is_on("weighted")
            or call.settings.keys() & {"weight", "weight_is", "state"}
            or os.path.isdir(call.settings.get("graph", [""])[0])
        )
        self.recovered = self._reports(self._engine.opening()[1:])
        """The reports that an earlier run on the state may not have got out."""

    def insert(
        self,
        source: Any,
        target: Any,
        *,
        time: _keywords.Moment | None = None,
        weight: _keywords.Number | None = None,
    ) -> list[Report]:
        """Inserts an edge, or gives it another weight, and returns the reports that this causes."""
        if weight is not None and self._drops_weights:
            self._drops_weights = False
            LOGGER.warning("weight= is ignored, as distances count hops without weighted=True")
        return self._update(True, source, target, time, None if weight is None else str(weight))

    def delete(
        self, source: Any, target: Any, *, time: _keywords.Moment | None = None
    ) -> list[Report]:
        """Deletes an edge, and returns the reports that this causes. Its nodes stay."""
        return self._update(False, source, target, time, None)

    def _update(
        self, inserts: bool, source: Any, target: Any, time: Any, weight: str | None
    ) -> list[Report]:
        vocabulary = self._vocabulary
        if isinstance(time, dt.date):
            vocabulary.saw_date(getattr(time, "tzinfo", None))
            time = time.isoformat()
        elif time is not None:
            time = str(time) if type(time) in (int, float) else text_of(time)
        ends = vocabulary.end(source), vocabulary.end(target)
        reports = self._open().update(inserts, ends, time, weight, stops_on_ctrl_c())
        return self._reports(reports) if reports else []

    def apply(self, log: Any, **keywords: Unpack[_keywords.Apply]) -> Table:
        """Applies a whole log, much faster than one update at a time, and returns its reports.

        The rows before a bad one have been applied, and `seq` counts them.
        """
        call = Call("apply", _keywords.Apply, self._reading | keywords, self._vocabulary)
        call.add_input("log", log, "the log")
        with call.made() as settings:
            rows = self._open().apply(settings)
        return table_of_looks(rows, self._vocabulary, False, self._is_periodic)

    @property
    def top(self) -> list[tuple[Any, float]]:
        """The best nodes of the present graph with their scores, best first."""
        return self._report().top

    @property
    def group(self) -> Group | None:
        """The most central group of the present graph, if one was asked for."""
        return self._report().group

    def score(self, node: Any) -> float | None:
        """The present score of any node, or `None` if it is absent."""
        return self._engine.score(label_of(node), stops_on_ctrl_c())

    @property
    def seq(self) -> int:
        """How many updates have been applied, by earlier runs on the state too."""
        return self._engine.seq()

    def close(self) -> None:
        """Leaves the state quick to open, and unlocks it. The answers can still be read."""
        self._is_closed = True
        self._engine.close()

    def _open(self) -> _native.Engine:
        if self._is_closed:
            raise InputError("the engine is closed")
        return self._engine

    def _report(self) -> Report:
        return Report(self._engine.report(stops_on_ctrl_c()), self._vocabulary)

    def _reports(self, reports: list[_native.Report]) -> list[Report]:
        return [Report(report, self._vocabulary) for report in reports]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Engine at {self._report()!r}"

    def _repr_html_(self) -> str:
        return self._report()._repr_html_()
