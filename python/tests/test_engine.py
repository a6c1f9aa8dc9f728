"""The engine, its state directory, and how calls share the interpreter."""

import datetime as dt
import io
import multiprocessing
import os
import random
import shutil
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nearmost
import numpy as np
import pandas as pd
import pytest


def test_single_updates_give_the_reports_of_a_replay() -> None:
    rng = random.Random(1)
    log: list[Any] = [
        (
            rng.choice(["insert", "insert", "delete"]),
            *rng.sample(range(9), 2),
            rng.randint(1, 3),
            60 * at,
        )
        for at in range(200)
    ]
    keywords: Any = {"k": 3, "window": "30m", "weighted": True, "emit": "all"}
    engine, rows = nearmost.Engine(**keywords), []
    for op, u, v, weight, at in log:
        inserts = op == "insert"
        [report] = (
            engine.insert(u, v, time=at, weight=weight) if inserts else engine.delete(u, v, time=at)
        )
        assert report.update == (op, u, v)
        rows += [(report.seq, report.time, "top", at, *it) for at, it in enumerate(report.top, 1)]
    frame = pd.DataFrame(log, columns=["op", "source", "target", "weight", "time"])
    assert rows == list(nearmost.replay(frame, **keywords))
    in_parts = nearmost.Engine(**keywords)
    assert rows == [*in_parts.apply(frame[:77]), *in_parts.apply(frame[77:])]
    assert engine.top == in_parts.top == report.top
    assert (engine.score(report.top[0][0]), engine.score("nobody")) == (report.top[0][1], None)


def test_times_are_read_as_in_a_log(tmp_path: Path) -> None:
    nearmost.Engine(emit="all", timezone="Europe/Oslo", state=tmp_path).close()
    engine = nearmost.Engine(state=tmp_path)
    [report] = engine.insert("a", "b", time=dt.datetime(2024, 7, 1, 12))
    assert report.time == dt.datetime(2024, 7, 1, 10, tzinfo=dt.timezone.utc)
    [report] = nearmost.Engine().insert("a", "b", time=1_700_000_000_500)
    assert report.time == 1_700_000_000.5


def test_a_dropped_weight_gets_one_note(caplog: pytest.LogCaptureFixture) -> None:
    for engine in (nearmost.Engine(weighted=True), nearmost.Engine()):
        engine.insert(1, 2, weight=4)
        engine.insert(2, 3, weight=4)
    assert engine.top[0] == (2, 2) and len(caplog.records) == 1 and "weighted=True" in caplog.text


def test_a_refused_update_changes_nothing() -> None:
    engine = nearmost.Engine(weighted=True, window="1h")
    engine.insert(1, "2", weight=1, time=10_000)
    bad: Any
    for bad in ({"weight": -1}, {"weight": None}, {"time": "soon"}, {"time": 5}, {"target": ""}):
        with pytest.raises(nearmost.InputError):
            engine.insert(**{"source": 1, "target": 3, "weight": 1, "time": 10_001} | bad)
    assert (engine.seq, engine.top) == (1, [(1, 1.0), ("2", 1.0)])
    engine.close()
    with pytest.raises(nearmost.InputError, match="closed"):
        engine.delete(1, 2)


def test_python_and_the_command_open_each_other_s_state(command: Any, tmp_path: Path) -> None:
    state, log = tmp_path / "run", tmp_path / "more.log"
    with nearmost.Engine(k=2, group=1, graph=[("a", "b")], state=state) as engine:
        engine.apply([("b", "c"), ("c", "d")])
        with pytest.raises(nearmost.InputError, match="run"):
            nearmost.Engine(state=state)
    log.write_text("+ d e\n")
    last = command("replay", log, state=state)[-1]
    assert [nearmost.state(state, verify=True)] == command("state", "info", state)
    with nearmost.Engine(state=state) as engine:
        assert (
            engine.top
            == [(it["node"], it["score"]) for it in last["top"]]
            == [("c", 3), ("b", 17 / 6)]
        )
        assert engine.seq == 3 and engine.group and engine.group.nodes == ["c"]
    with pytest.raises(nearmost.InputError, match="leave out directed=True"):
        nearmost.Engine(state=state, directed=True)


def test_a_state_of_the_first_format_opens(command: Any, tmp_path: Path) -> None:
    state = shutil.copytree("fixtures/format-1/state", tmp_path / "state")
    [printed] = command("stream", state=shutil.copytree(state, tmp_path / "copy"), emit="final")
    with nearmost.Engine(state=state) as engine:
        assert engine.seq == printed["seq"] > 0
        assert engine.top == [(it["node"], it["score"]) for it in printed["top"]] != []


def test_a_replay_carries_on_in_a_frame_that_has_grown(tmp_path: Path) -> None:
    log = [(at, at + 1) for at in range(8)]
    nearmost.replay(log[:5], state=tmp_path, k=1, emit="all")
    assert nearmost.replay(log, state=tmp_path)["seq"] == [5, 6, 7, 8]


def ring(count: int = 400_000) -> Any:
    """All its nodes tie, so ranking it takes minutes."""
    return np.column_stack([np.arange(count), np.roll(np.arange(count), 1)])


def interrupt(call: Callable[[], object]) -> None:
    """The timer's thread runs only if the call lets go of the interpreter."""
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    began = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert time.monotonic() - began < 10


def test_ctrl_c_stops_a_long_call() -> None:
    interrupt(lambda: nearmost.scores(ring()))
    assert nearmost.scores([(1, 2)]) == {1: 1, 2: 1}


def test_ctrl_c_stops_a_search_on_the_caller_s_thread_and_the_engine_goes_on() -> None:
    engine = nearmost.Engine(k=1, emit="final", graph=ring())
    interrupt(lambda: engine.top)
    assert engine.insert(0, 2) == [] and engine.seq == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    interrupt(lambda: time.sleep(20))


def test_a_long_call_shows_progress_on_a_terminal(monkeypatch: pytest.MonkeyPatch) -> None:
    class Terminal(io.StringIO):
        def isatty(self) -> bool:
            return True

    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    monkeypatch.setattr("nearmost._progress.PATIENCE_SECONDS", 0)
    interrupt(lambda: nearmost.scores(ring()))
    *_, shown, cleared, end = terminal.getvalue().split("\r")
    assert shown.startswith("nearmost ") and cleared.isspace() and end == ""


def test_threads_share_an_engine() -> None:
    engine = nearmost.Engine(emit="all")
    with ThreadPoolExecutor(4) as pool:
        reports = list(pool.map(lambda at: engine.insert(0, at), range(1, 401)))
    assert [report.update for [report] in reports] == [("insert", 0, at) for at in range(1, 401)]
    assert engine.top[0] == (0, 400)


def leader(count: int) -> Any:
    edges = np.random.default_rng(1).integers(count, size=(3 * count, 2))
    engine = nearmost.Engine(graph=edges)
    engine.insert(5, count // 2)
    return engine.top, nearmost.rank(edges).top


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_starts_its_own_threads() -> None:
    expected = leader(2000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(leader, [2000]).get(60) == expected
