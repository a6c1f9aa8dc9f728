"""Rows as text for a terminal, and as HTML for a notebook."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

# Of a longer table, the first and last half of this many rows are shown.
SHOWN_ROWS = 20


def shown(count: int) -> list[int | None]:
    """The rows to show, with `None` for the gap."""
    half = SHOWN_ROWS // 2
    return (
        [*range(count)]
        if count <= SHOWN_ROWS
        else [*range(half), None, *range(count - half, count)]
    )


def cells(names: Sequence[str], rows: Iterable[Sequence[Any] | None]) -> list[list[str]]:
    def text(name: str, value: Any) -> str:
        if isinstance(value, float) and name not in ("time", "start", "node"):
            return f"{value:.6g}"
        spelled = "" if value is None else str(value)
        return spelled if spelled.isprintable() else repr(spelled)

    return [["…"] * len(names) if row is None else list(map(text, names, row)) for row in rows]


def as_text(names: Sequence[str], rows: Iterable[Sequence[Any] | None]) -> str:
    lines = [list(names), *cells(names, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)).rstrip() for line in lines)


def as_html(names: Sequence[str], rows: Iterable[Sequence[Any] | None]) -> str:
    def line(tag: str, texts: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(it)}</{tag}>" for it in texts) + "</tr>"

    body = "".join(line("td", row) for row in cells(names, rows))
    # The classes keep a notebook from taking dollar signs for mathematics.
    opening = '<table class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<thead>{line('th', names)}</thead><tbody>{body}</tbody></table>"


def paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"
