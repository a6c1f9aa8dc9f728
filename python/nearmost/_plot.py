"""Draws who led when: a row for each node, shaded by its place."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy
from matplotlib import colors, dates, patches, pyplot, ticker

from ._messages import InputError
from ._table import Coded, Table

# A panel's nodes are ranked this far.
PANEL_PLACES = 10
# The worst place of each shade, and its colour. They differ in grey too.
SHADES = [(1, "#08306b"), (3, "#5b9fd0"), (10**10, "#cfe0f2")]
# Fewer seconds than this count from the start of a study, not from 1970.
EARLIEST_DATE = 10**8
LONGEST_NAME = 28
STYLE: Any = {"font.size": 8, "axes.linewidth": 0.6, "timezone": "UTC", "text.parse_math": False}


@dataclass
class Places:
    """The rows of the rankings, as arrays."""

    look: Any
    node: Any
    rank: Any
    score: Any


def coded(table: Table, name: str) -> Coded:
    column = table._columns.get(name)
    if not isinstance(column, Coded):
        raise InputError("only the table of a replay or a panel can be plotted")
    return column


def places_of(table: Table) -> Places:
    look, node = (numpy.asarray(coded(table, it).codes, dtype=int) for it in ("seq", "node"))
    score = numpy.asarray(table._columns["score"])
    if "kind" in table.columns:
        kind, rank = (numpy.asarray(coded(table, it).codes, dtype=int) for it in ("kind", "rank"))
        kept = kind == 0
    else:
        # The sort is stable, so ties stay in the order of labels.
        order = numpy.lexsort((-numpy.nan_to_num(score), look))
        look, node, score = look[order], node[order], score[order]
        rank = numpy.arange(len(look)) - numpy.searchsorted(look, look) + 1
        kept = (rank <= PANEL_PLACES) & (score > 0)
    if not kept.any():
        raise InputError("the table has no ranking to plot")
    return Places(look[kept], node[kept], rank[kept], score[kept])


def time_axis(table: Table, first: int) -> tuple[Any, str, dt.tzinfo | None]:
    """The position of each look, the title of the axis, and its zone if it has dates."""
    times = coded(table, "time").values
    if times[first] is None or times[first] == times[-1]:
        return numpy.array(coded(table, "seq").values, dtype=float), "updates", None
    times = [times[first] if it is None else it for it in times]
    if isinstance(times[0], dt.datetime):
        return (
            dates.date2num(times),
            f"time ({table._zone})" if times[0].tzinfo else "",
            table._zone,
        )
    seconds = numpy.array(times, dtype=float)
    if seconds[0] >= EARLIEST_DATE:
        return (
            dates.date2num(dt.datetime(1970, 1, 1)) + seconds / 86_400,
            f"time ({table._zone})",
            table._zone,
        )
    units = [("days", 86_400), ("hours", 3_600), ("minutes", 60)]
    span = seconds[-1] - seconds[0]
    name, size = next((it for it in units if span >= 3 * it[1]), ("seconds", 1))
    return seconds / size, name, None


def spans(positions: Any, first: int, is_periodic: bool) -> Any:
    """The edges of the looks. A periodic one covers its period, and any other lasts to the next."""
    gaps = numpy.diff(positions)
    step = numpy.median(gaps[gaps > 0]) if gaps.any() else 1
    if is_periodic:
        return numpy.concatenate(
            [numpy.full(first + 1, positions[first] - step), positions[first:]]
        )
    return numpy.append(positions, positions[-1] + max(step, gaps.sum() / 100))


def chosen_nodes(places: Places, edges: Any, count: int) -> Any:
    """Those that led longest, and then those ranked highest, in the order of their times."""
    length, middle = numpy.diff(edges)[places.look], edges[places.look]
    led = numpy.bincount(places.node, length * (places.rank == 1))
    weight = (length + 1e-12) / places.rank**2
    merit = numpy.bincount(places.node, weight)
    best = numpy.lexsort((-merit, -led))[: min(count, numpy.count_nonzero(merit))]
    return best[numpy.argsort(numpy.bincount(places.node, weight * middle)[best] / merit[best])]


def draw_row(axes: Any, row: int, ranks: Any, edges: Any) -> None:
    """`ranks` has 0 for the looks that do not rank the node."""
    shades = numpy.where(ranks > 0, numpy.searchsorted([it[0] for it in SHADES], ranks), -1)
    starts = numpy.flatnonzero(numpy.diff(shades, prepend=-2))
    ends = numpy.append(starts[1:], len(shades))
    for shade, (_, colour) in reversed(list(enumerate(SHADES))):
        kept = shades[starts] == shade
        runs = numpy.column_stack([edges[starts], edges[ends] - edges[starts]])[kept]
        axes.broken_barh(runs, (row - 0.38, 0.76), facecolors=colors.to_rgb(colour), linewidth=0)


def mark_dates(axes: Any, zone: dt.tzinfo) -> None:
    locator = dates.AutoDateLocator(zone, minticks=4, maxticks=10)
    formatter = dates.ConciseDateFormatter(locator, zone)
    # Ticks for days name their month, and the corner then needs only the year.
    formatter.formats[2] = formatter.zero_formats[2] = formatter.zero_formats[3] = "%d %b"
    formatter.offset_formats[2:] = ["%Y", *["%d %b %Y"] * 2, "%d %b %Y %H:%M"]
    if 2 < numpy.ptp(axes.get_xlim()) < 7:
        locator, formatter.offset_formats[3] = dates.HourLocator([0, 12], tz=zone), "%Y"
        axes.xaxis.set_minor_locator(dates.HourLocator(range(0, 24, 3), tz=zone))
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(formatter)


def legend(worst: int) -> list[patches.Patch]:
    firsts = [1, *(last + 1 for last, _ in SHADES)]
    ranges = [
        (first, min(last, worst), it) for first, (last, it) in zip(firsts, SHADES, strict=False)
    ]
    return [
        patches.Patch(color=colour, label=f"rank {first}" + f"–{last}" * (last > first))
        for first, last, colour in ranges
        if first <= worst
    ]


def name_of(node: Any) -> str:
    name = " ".join(str(node).split())
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def plot(table: Table, count: int) -> Any:
    if count < 1:
        raise InputError(f"nodes={count}: expected 1 or more")
    places = places_of(table)
    positions, title, zone = time_axis(table, places.look[0])
    edges = spans(positions, places.look[0], table._is_periodic)
    # A report that the next replaced at once has no width.
    if (lasts := numpy.diff(edges)[places.look] > 0).any():
        places = Places(*(it[lasts] for it in vars(places).values()))
    nodes = chosen_nodes(places, edges, count)
    rows = [(name_of(coded(table, "node").values[it]), places.node == it) for it in nodes]
    leads = places.rank == 1
    others = leads & ~numpy.isin(places.node, nodes)
    if others.any():
        number = len(numpy.unique(places.node[others]))
        rows.append((f"{number} other leader" + "s" * (number > 1), others))

    with pyplot.rc_context(STYLE):
        heights = [0.9, 0.17 * len(rows) + 0.1]
        figure, (above, below) = pyplot.subplots(
            2,
            sharex=True,
            height_ratios=heights,
            figsize=(6.5, sum(heights) + 0.8),
            layout="constrained",
        )
        best = numpy.zeros(len(positions))
        best[places.look[leads]] = places.score[leads]
        above.stairs(best, edges, fill=True, color="0.88", linewidth=0)
        above.stairs(best, edges, color="0.25", linewidth=0.7)
        above.set_ylabel("score of\nrank 1")
        above.yaxis.set_major_locator(ticker.MaxNLocator(3))
        above.tick_params(axis="x", which="both", length=0)
        for row, (_, own) in enumerate(rows):
            ranks = numpy.zeros(len(positions), dtype=int)
            ranks[places.look[own]] = places.rank[own]
            draw_row(below, row, ranks, edges)
        below.set_yticks(range(len(rows)), [name for name, _ in rows], parse_math=False)
        below.set(
            xlim=(edges[places.look[0]], edges[-1]), ylim=(len(rows) - 0.4, -0.6), xlabel=title
        )
        below.tick_params(axis="y", length=0)
        below.grid(color="0.92", linewidth=0.5)
        below.set_axisbelow(True)
        if zone:
            mark_dates(below, zone)
        for axes in (above, below):
            axes.spines[["top", "right"]].set_visible(False)
        handles = legend(int(places.rank.max()))
        figure.legend(handles=handles, loc="outside upper right", ncols=3, frameon=False)
    # Otherwise a notebook would show it twice.
    if "inline" in pyplot.get_backend():
        pyplot.close(figure)
    return figure
