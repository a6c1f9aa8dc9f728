#!/usr/bin/env python3
"""Times two one-thread processes on loopback beside one, for docs/performance.md.

It builds the program, and needs two idle cores. Without LOG it makes a log of messages among
people of very unequal activity. Each pair of runs must print the same bytes. Times are wall-clock
seconds of whole processes, and each row is the pair with the median speed-up.
"""

import argparse
import filecmp
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from speed.messages import write_log  # noqa: E402
from speed.program import build, children_seconds, print_header, print_row  # noqa: E402

MACHINES = 64
# As in src/cluster/replay/sizer.rs.
SHORTEST_SEGMENT = 0.02
FEWEST_STARTS_PER_SEGMENT = 8


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    stats: list[Any]

    def total(self, field: str) -> float:
        return float(sum(stats["cluster"][field] for stats in self.stats))


def run(commands: list[list[str]], output: Path) -> Run:
    """Runs commands side by side. The first one's output is kept."""
    with ExitStack() as stack:
        kept = stack.enter_context(output.open("wb"))
        began, cpu_before = time.perf_counter(), children_seconds()
        processes = [
            subprocess.Popen(
                [*command, "--threads", "1", "--stats", "--quiet"],
                stdout=subprocess.DEVNULL if at else kept,
                stderr=subprocess.PIPE,
                text=True,
            )
            for at, command in enumerate(commands)
        ]
        errors = [process.communicate()[1] for process in processes]
        seconds = time.perf_counter() - began
    if any(process.returncode for process in processes):
        raise SystemExit("".join(errors))
    stats = [json.loads(error.splitlines()[-1]) for error in errors]
    return Run(seconds, children_seconds() - cpu_before, stats)


def write_hosts(path: Path) -> None:
    with ExitStack() as stack:
        free = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(2)]
        path.write_text("".join(f"127.0.0.1:{it.getsockname()[1]}\n" for it in free))


def median_pair(command: list[str], scratch: Path, repeats: int) -> tuple[Run, Run]:
    pairs = []
    for _ in range(repeats):
        one = run([command], scratch / "one")
        write_hosts(scratch / "hosts")
        divided = [*command, "--hosts", str(scratch / "hosts"), "--process"]
        two = run([[*divided, "0"], [*divided, "1"]], scratch / "two")
        if not filecmp.cmp(scratch / "one", scratch / "two", shallow=False):
            raise SystemExit(f"the outputs differ: {' '.join(command)}")
        pairs.append((one, two))
    return sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[repeats // 2]


def model(one: Run, two: Run) -> list[str]:
    """What the measured parts of a replay come to on many machines."""
    # Whatever a process does besides working, starting and waiting, every process does.
    divided = sum(two.total(f"{part}_seconds") for part in ("working", "starting", "waiting"))
    reading = (sum(stats["seconds"] for stats in two.stats) - divided) / 2
    start = two.total("starting_seconds") / two.total("segments")
    work = two.total("working_seconds")
    printing = float(two.stats[0]["printing_seconds"])
    segment = max(SHORTEST_SEGMENT, FEWEST_STARTS_PER_SEGMENT * start)
    seconds = max(reading + work * (1 + start / segment) / MACHINES + segment, printing)
    times = [f"{part:.3f}" for part in (reading, work, start, printing, seconds)]
    return [*times, f"{one.seconds / seconds:.0f}"]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    print_header(*header)
    for row in rows:
        print_row(*row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", nargs="?", type=Path, metavar="LOG")
    parser.add_argument("--job", action="append", help="such as 'replay --group 3'; may repeat")
    parser.add_argument("--updates", type=int, default=1_000_000, help="the length of a made log")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--binary", help="use this program and build nothing")
    args = parser.parse_args()
    binary = args.binary or build("--features", "cluster")
    usual = ["replay --window 1d", "replay --window 1d --emit all", "scores"]

    measured, modelled = [], []
    with tempfile.TemporaryDirectory() as directory:
        scratch = Path(directory)
        log = args.log or scratch / "log"
        if not args.log:
            write_log(log, args.updates)
        print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} at the start")
        for job in args.job or (usual[:1] if args.log else usual):
            name, *flags = job.split()
            command = [binary, name, str(log), *flags]
            one, two = median_pair(command, scratch, args.repeats)
            ratios = [one.seconds / two.seconds, two.cpu_seconds / one.cpu_seconds]
            figures = [f"{figure:.2f}" for figure in (one.seconds, two.seconds, *ratios)]
            measured.append([f"`{job}`", *figures, f"{two.total('segments'):.0f}"])
            if name == "replay":
                modelled.append([f"`{job}`", *model(one, two)])
    print_table(["Job", "One (s)", "Two (s)", "Speed-up", "CPU, two ÷ one", "Segments"], measured)
    print_table(["Job", "R (s)", "W (s)", "S (s)", "P (s)", "T(64) (s)", "Speed-up"], modelled)


if __name__ == "__main__":
    main()
