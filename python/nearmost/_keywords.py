"""The keywords of each function: the flags of its command, with `_` for `-`.

A call is checked against these, and so is a program by a type checker. `None` leaves one out.
"""

import datetime as dt
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal, TypedDict

Path = str | os.PathLike[str]
Number = float | Decimal
Duration = str | Number | dt.timedelta
Moment = str | Number | dt.date
Direction = Literal["out", "in"]
Nodes = Hashable | Iterable[Hashable]
NodeList = Path | Iterable[Hashable]


class Reading(TypedDict, total=False):
    directed: bool
    undirected: bool
    skip_bad_lines: bool
    strict: bool
    weighted: bool
    weight: str | int | None
    format: str | None
    delimiter: str | None
    header: bool
    no_header: bool
    columns: str | Sequence[str] | Mapping[str, str | int] | None
    ops: str | Mapping[Any, str] | None
    missing: str | Iterable[str] | None
    part: str | int | None
    skip_lines: int | None
    comments: str | None
    labels: str | None
    encoding: str | None
    time_unit: Literal["s", "ms", "us", "ns"] | None
    date_format: str | None
    timezone: str | dt.tzinfo | None


class Updates(Reading, total=False):
    threads: int | None
    window: Duration | None
    allow_late: bool
    max_jump: Duration | None
    gaps: Literal["warn", "fail", "allow"] | None
    weight_is: Literal["length", "strength", "count"] | None
    repeats: Literal["last", "best", "sum"] | None
    min_length: Number | None
    decimals: int | None


class Graph(Updates, total=False):
    largest_component: bool
    at: int | None
    at_time: Moment | None
    before: Moment | None
    sort: bool


class Counted(TypedDict, total=False):
    direction: Direction | None
    normalize: bool
    cutoff: Number | None
    candidates: NodeList | None
    targets: NodeList | Mapping[Any, Number] | None
    times: Literal["seconds", "iso"] | None


class Ranking(Counted, total=False):
    k: int | Literal["all"] | None
    measure: Literal["harmonic", "closeness", "reach"] | None
    group: int | None
    group_objective: Literal["harmonic", "closeness"] | None
    track: Nodes | None
    verify: bool


class Rank(Graph, Ranking, total=False):
    bound: str | None
    refine: bool
    score_group: Nodes | None
    keep: Nodes | None
    assignments: bool


class Scores(Graph, Counted, total=False):
    measure: Literal["harmonic", "closeness", "reach", "eccentricity"] | None
    nodes: NodeList | None
    samples: int | None
    epsilon: float | None
    device: Literal["cpu", "gpu", "auto"] | None
    seed: int | None


class Panel(Scores, total=False):
    every: int | Duration
    origin: Moment | None


class Engine(Updates, Ranking, total=False):
    graph: Any
    memory: int | str | None
    emit: Literal["changes", "all", "final", "leader", "members"] | None
    every: int | Duration | None
    origin: Moment | None
    clock: Literal["log", "wall"] | None
    state: Path | None
    from_start: bool
    no_sync: bool
    no_normalize: bool


class Apply(Reading, total=False):
    sort: bool


class Replay(Engine, total=False):
    sort: bool
    snapshots: bool
    append: bool
    checkpoint_every: Duration | None


class Median(Graph, total=False):
    approximate: bool
    share: float | None
    direction: Direction | None


class Extremes(Graph, total=False):
    only: Literal["radius", "diameter", "center", "periphery"] | None
    distribution: bool
    sample_rate: float | None
    seed: int | None
    strategy: str | None
    device: Literal["cpu", "gpu", "auto"] | None
    direction: Direction | None


class Distance(Graph, total=False):
    path: bool
    direction: Direction | None
    landmarks: int | None
    selection: str | None
    processing: str | None
    hops: int | None
    shortening: str | None
    seed: int | None


class Reverse(Graph, total=False):
    measure: str | None
    include: Nodes | None
    exclude: Nodes | None
    hops: int | None
    order: str | None
    chances: int | None
    memory: int | str | None
    dominance: bool


class Layers(Graph, total=False):
    combine: str | None
    method: str | None
    k: int | None
    compare: bool
    select: str | Iterable[str | int] | None
    multiplex: bool
    no_multiplex: bool


class Prominent(Graph, total=False):
    method: str | None
    k: int | None
    truth: NodeList | None
    jump: float | None
    alpha: float | None
    steps: int | None
    seed: int | None


class Difficulty(Graph, total=False):
    alpha: float | None
    beta: float | None
    samples: int | None
    seed: int | None


class Clicks(Difficulty, total=False):
    separator: str | None
    min_clicks: int | None
    max_clicks: int | None
    with_failed: bool
    k: int | None
    compare_top: int | None
    threshold: int | None
    sizes: Iterable[int] | None
    levels: int | None
    direction: Direction | None


class State(TypedDict, total=False):
    verify: bool


BOOLEAN = {
    name
    for keywords in (Rank, Replay, Median, Extremes, Distance, Reverse, Layers, Clicks)
    for name, kind in keywords.__annotations__.items()
    if kind is bool
}
