"""Exact top-k closeness and the most central group on a graph that keeps changing.

>>> import nearmost
>>> nearmost.rank([("bern", "cork"), ("cork", "oslo")], k=1).top
[('cork', 2.0)]

A *graph* or *log* is a path, a pandas or Polars frame, any Arrow table, a NumPy array of pairs, a
SciPy sparse matrix, a NetworkX or igraph graph, or an iterable of tuples. Keywords are the flags of
the `nearmost` command with `_` for `-`, so `nearmost rank --help` explains those of `rank`.
"""

from ._commands import distance, extremes, inspect, median, panel, rank, replay, scores, state
from ._engine import Engine
from ._messages import InputError
from ._native import __version__ as __version__
from ._questions import clicks, difficulty, layers, prominent, reverse
from ._reports import Report
from ._table import Table

__all__ = [
    "Engine",
    "InputError",
    "Report",
    "Table",
    "clicks",
    "difficulty",
    "distance",
    "extremes",
    "inspect",
    "layers",
    "median",
    "panel",
    "prominent",
    "rank",
    "replay",
    "reverse",
    "scores",
    "state",
]

for _public in (Engine, InputError, Report, Table):
    _public.__module__ = __name__
