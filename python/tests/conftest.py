"""The tests run on the installed package, with the command that was installed beside it."""

import json
import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import pytest

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def in_checkout(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(Path(__file__).parents[2])


@pytest.fixture
def program() -> Path:
    return Path(sysconfig.get_path("scripts"), "nearmost")


@pytest.fixture
def command(program: Path) -> Callable[..., list[Any]]:
    """Runs the command with the flags of some keywords, and gives its JSON Lines."""

    def run(*words: object, **keywords: Any) -> list[Any]:
        for name, value in keywords.items():
            flag = "-k" if name == "k" else "--" + name.replace("_", "-")
            words += (flag,) if value is True else (flag, value)
        output = subprocess.check_output([program, *map(str, words)], stdin=subprocess.DEVNULL)
        return [json.loads(line) for line in output.splitlines()]

    return run
