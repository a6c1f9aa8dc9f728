"""Words the library's errors, warnings and notes with keywords and rows."""

import logging
import shlex
import sys
import warnings
from contextvars import ContextVar
from types import FrameType

from ._keywords import BOOLEAN

# Plain text, a place with its line, or a setting with its value.
Part = tuple[str, str | None, str | None]

LOGGER = logging.getLogger("nearmost")
SAME_AS = {"undirected": "directed=False", "no_header": "header=False"}
# The library's name for the updates of `insert` and `delete`.
SINGLE_UPDATE = "updates"

# Collects the warnings of a call, if it is set.
heard: ContextVar[list[str] | None] = ContextVar("heard", default=None)


class InputError(ValueError):
    """A graph, a log or a keyword cannot be used. The message names the remedy."""

    _kind = ""


def input_error(kind: str, parts: list[Part]) -> InputError:
    error = InputError(worded(parts))
    error._kind = kind
    return error


def failure(kind: str, parts: list[Part]) -> Exception:
    return (OSError if kind == "Io" else RuntimeError)(worded(parts))


def warn(kind: str, parts: list[Part]) -> None:
    text = worded(parts)
    if (collected := heard.get()) is not None:
        collected.append(text)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


def note(kind: str, parts: list[Part]) -> None:
    LOGGER.log(logging.INFO if kind == "Status" else logging.WARNING, "%s", worded(parts))


def worded(parts: list[Part]) -> str:
    words, is_frame = [], False
    for kind, name, value in parts:
        if kind == "setting":
            words.append(keyword(name or "", value))
        elif kind == "text":
            words.append(name or "")
        elif name == SINGLE_UPDATE:
            words.append("the update")
        else:
            is_frame = is_frame if name is None else name[:1] + name[-1:] == "<>"
            words.append(row(name, value) if is_frame else line(name, value))
    return "".join(words)


def row(name: str | None, number: str | None) -> str:
    """Rows count from 0, as they do in Python."""
    frame = name and name[1:-1]
    return " of ".join(filter(None, [number and f"row {int(number) - 1}", frame]))


def line(name: str | None, number: str | None) -> str:
    return f"line {number}" if name is None else ":".join(filter(None, [name, number]))


def keyword(name: str, value: str | None) -> str:
    if value is None:
        return SAME_AS.get(name) or (f"{name}=True" if name in BOOLEAN else f"{name}=")
    if len(value) > 1 and value[0] == value[-1] == "'":
        value = "".join(shlex.split(value))
    return f"{name}={value if value.replace('.', '', 1).isdigit() else repr(value)}"
