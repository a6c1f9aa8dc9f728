"""Tables as frames, as text and as figures."""

import datetime as dt
import doctest
import io
import pickle
import re
from pathlib import Path
from typing import Any

import nearmost
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

DAY = dt.datetime(2024, 5, 1)


def star(centre: Any, day: int) -> list[tuple[Any, ...]]:
    return [(centre, leaf, DAY + dt.timedelta(days=day, hours=1)) for leaf in (1, 2, 3)]


LOG = star(10, 0) + star(20, 1) + star(20, 2) + star(30, 4) + [(1, 2, DAY + dt.timedelta(5))]


@pytest.mark.parametrize(
    "table",
    [
        nearmost.replay(LOG, k=2, group=1, track=30, window="1d", every="1d"),
        nearmost.replay([("a", "b")]),
        nearmost.panel(LOG, nodes=[1, 30], window="1d", every="1d"),
        nearmost.scores([(1, 2)], apply=[(2, 3)]),
    ],
)
def test_each_kind_of_frame_has_the_rows(table: nearmost.Table) -> None:
    rows = list(table)
    assert len(rows) == len(table) > 0
    assert table.to_polars().rows() == pl.DataFrame(table).rows() == rows
    assert [tuple(row.values()) for row in pa.table(table).to_pylist()] == rows
    frame = table.to_pandas()
    assert list(frame) == table.columns
    assert [
        tuple(None if pd.isna(it) else it for it in row) for row in frame.itertuples(False)
    ] == rows
    assert list(pickle.loads(pickle.dumps(table))) == rows


def test_columns_have_their_natural_types() -> None:
    frame = nearmost.replay(LOG).to_pandas()
    assert [frame[it].dtype.kind for it in ("seq", "time", "rank", "node", "score")] == list(
        "iMiif"
    )
    mixed = nearmost.replay([((0, 0), 1)])
    assert mixed.to_pandas()["node"].tolist() == [1, (0, 0)]
    assert mixed.to_polars()["node"].to_list() == ["1", "(0, 0)"]
    empty = nearmost.replay(LOG, k=0)
    assert len(empty.to_pandas()) == len(empty.to_polars()) == len(pa.table(empty)) == 0


def test_labels_stay_text_in_a_notebook() -> None:
    edges = [("<b>", at) for at in range(50)]
    results: list[Any] = [
        nearmost.rank(edges, k=50),
        nearmost.replay(edges),
        nearmost.Engine(graph=edges),
    ]
    for result in results:
        assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
        assert "<b>" in repr(result) and len(repr(result).splitlines()) < 25


def leading_days(figure: Any) -> dict[str, list[float]]:
    """By row, where its darkest bars start and end, in days from the first."""
    axes = figure.axes[1]
    start, darkest = axes.get_xlim()[0], axes.collections[2::3]
    return {
        label.get_text(): [
            round(x - start, 6) for it in bars.get_paths() for x in it.get_extents().intervalx
        ]
        for label, bars in zip(axes.get_yticklabels(), darkest, strict=True)
    }


@pytest.mark.parametrize("function", [nearmost.replay, nearmost.panel])
def test_the_figure_shows_who_led_when(function: Any) -> None:
    table = function(LOG, window="1d", every="1d")
    days = leading_days(table.plot(nodes=3))
    assert list(days.items()) == [("10", [0, 1]), ("20", [1, 3]), ("30", [4, 5])]
    assert leading_days(table.plot(nodes=1)) == {"20": [1, 3], "2 other leaders": [0, 1, 4, 5]}


def test_any_replay_can_be_drawn() -> None:
    for log in ([("$a^$", "_b")], [(1, 2, 5), (2, 3, 9000)], LOG):
        figure = nearmost.replay(log, window="1h" if len(log) > 1 else None).plot()
        figure.savefig(io.BytesIO(), format="pdf")
        assert any(leading_days(figure).values())
    with pytest.raises(nearmost.InputError, match="no ranking"):
        nearmost.replay(LOG, k=0).plot()


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_manual_s_examples_run(
    page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    blocks = re.findall(r"```pycon\n(.*?)```", Path(page).read_text(), re.S)
    (tmp_path / "fixtures").symlink_to(Path("fixtures").resolve())
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert outcome.attempted > 1 and outcome.failed == 0
    assert page == "README.md" or (tmp_path / "leaders.pdf").stat().st_size > 0
