"""Builds the wheel: maturin makes the module, and this adds the native command.

Maturin puts a module or a program into a wheel, but not both. It does pack a data directory, whose
`scripts` pip installs on the path. Both builds get the arguments in `MATURIN_PEP517_ARGS`, or in
`--config-settings build-args=...`, so give only those that cargo knows too.
"""

import json
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin
from maturin import get_requires_for_build_editable as get_requires_for_build_editable
from maturin import get_requires_for_build_sdist as get_requires_for_build_sdist
from maturin import get_requires_for_build_wheel as get_requires_for_build_wheel

# The `data` of pyproject.toml. Without it a bare `maturin build` fails, and its name tells why.
DATA = Path("target/build-with-pip-wheel")


def build_command(settings: Any) -> str:
    arguments = maturin.get_maturin_pep517_args(settings)
    profile = [] if any(it.startswith("--profile") for it in arguments) else ["--release"]
    command = ["cargo", "build", "--package", "nearmost", "--bin", "nearmost", *profile, *arguments]
    output = subprocess.check_output([*command, "--message-format", "json-render-diagnostics"])
    built = (json.loads(line).get("executable") for line in output.splitlines())
    return str(next(filter(None, built)))


@contextmanager
def data(*programs: str) -> Iterator[None]:
    (DATA / "scripts").mkdir(parents=True, exist_ok=True)
    try:
        for program in programs:
            shutil.copy(program, DATA / "scripts")
        yield
    finally:
        shutil.rmtree(DATA)


def build_wheel(
    wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None
) -> Any:
    with data(build_command(config_settings)):
        return maturin.build_wheel(wheel_directory, config_settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None
) -> Any:
    with data(build_command(config_settings)):
        return maturin.build_editable(wheel_directory, config_settings, metadata_directory)


def build_sdist(sdist_directory: str, config_settings: Any = None) -> Any:
    with data():
        return maturin.build_sdist(sdist_directory, config_settings)
