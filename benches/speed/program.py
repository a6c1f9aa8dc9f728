"""Builds nearmost and times it as a user runs it: as a process, on files and pipes."""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .workloads import Workload, from_export

ROOT = Path(__file__).resolve().parents[2]
RANKING = ["-k", "10"]
GROUP = ["-k", "0", "--group", "10"]


def build(*flags: str) -> str:
    command = [
        "cargo",
        "build",
        "--release",
        "--locked",
        *flags,
        "--message-format=json-render-diagnostics",
    ]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    messages = map(json.loads, output.splitlines())
    return str(next(filter(None, (message.get("executable") for message in messages))))


def restart_with(*packages: str) -> None:
    """Runs the script again in an environment under target/ that has these."""
    home = ROOT / "target" / "peer"
    python = home / "bin" / "python"
    if Path(sys.prefix).resolve() != home.resolve():
        if not python.exists():
            venv.create(home, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
        os.execv(python, [str(python), *sys.argv])


def keep_to_one_core() -> None:
    """Waking another core takes longer than most updates."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def quickest(seconds_of: Callable[[], float]) -> float:
    """The least of up to seven runs, fewer if they take over three seconds together."""
    times = [seconds_of()]
    while len(times) < 7 and sum(times) < 3:
        times.append(seconds_of())
    return min(times)


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def execute(command: list[str], output: Any = subprocess.PIPE) -> bytes:
    """Shows stderr only after a failure, since the empty log that times a start gets a warning."""
    done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr.decode()}")
    return bytes(done.stdout or b"")


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row("---", *["--:"] * (len(titles) - 1))


def duration(seconds: float) -> str:
    value, unit = (seconds * 1e6, "µs") if seconds < 1e-3 else (seconds * 1e3, "ms")
    value, unit = (seconds, "s") if seconds >= 1 else (value, unit)
    return f"{value:.{0 if value >= 10 else 1}f} {unit}"


def graph_workload(binary: str, graph: Path, directed: bool) -> Workload:
    """Churns a graph in any format that nearmost reads, by way of a state's export."""
    direction = "--directed" if directed else "--undirected"
    with tempfile.TemporaryDirectory() as folder:
        state, empty = Path(folder, "state"), Path(folder, "empty.log")
        empty.touch()
        load = [binary, "replay", str(empty), "--graph", str(graph), "--state", str(state)]
        execute([*load, direction, "-k", "1"])
        export = execute([binary, "state", "export", str(state)]).decode()
    return from_export(graph.name.split(".")[0], export, directed)


@dataclass
class Program:
    """nearmost on one workload. `report` is the last that it printed."""

    binary: str
    workload: Workload
    folder: Path
    threads: int = 1
    report: Any = None

    def write(self, name: str, rows: Iterable[tuple[object, ...]]) -> str:
        with open(self.folder / name, "w") as file:
            file.writelines(" ".join(map(str, row)) + "\n" for row in rows)
        return file.name

    def graph_after(self, updates: int) -> str:
        path = self.folder / f"after-{updates}.txt"
        if not path.exists():
            self.write(path.name, self.workload.edges_after(updates))
        return str(path)

    def command(self, *arguments: str) -> list[str]:
        direction = "--directed" if self.workload.directed else "--undirected"
        return [self.binary, *arguments, direction, f"--threads={self.threads}", "--output=jsonl"]

    def run(self, *arguments: str) -> float:
        with open(self.folder / "reports", "wb") as reports:
            command = self.command(*arguments)
            seconds = timed(lambda: execute(command, reports))
        self.report = json.loads((self.folder / "reports").read_bytes().splitlines()[-1])
        return seconds

    def rank(self, updates: int, question: list[str]) -> float:
        """From file to answer, starting the process included."""
        graph = self.graph_after(updates)
        return quickest(lambda: self.run("rank", graph, *question))

    def search(self, updates: int) -> float:
        """One ranking less the time to load, by the program's own clock and in many pairs."""
        graph, node = self.graph_after(updates), str(self.workload.edges_after(updates)[0][0])

        def seconds(*question: str) -> float:
            command = self.command("rank", graph, "--stats", *question)
            stats = subprocess.run(command, capture_output=True, check=True).stderr
            return float(json.loads(stats.splitlines()[-1])["seconds"])

        differences = [seconds(*RANKING) - seconds("-k", "0", "--track", node) for _ in range(41)]
        return statistics.median(differences)

    def replay(self, question: list[str]) -> float:
        """For each update, less the time to start from the graph and answer once."""
        flags = ["--graph", self.graph_after(0), *question]
        nothing, log = self.write("empty.log", []), self.write("updates.log", self.workload.log)
        start_up = quickest(lambda: self.run("replay", nothing, *flags))
        whole = quickest(lambda: self.run("replay", log, *flags))
        # So small a difference would be noise.
        return max(whole - start_up, whole / 20) / len(self.workload.log)

    def live(self, first: int, count: int, question: list[str]) -> list[float]:
        """The time from writing each of these updates to reading its report."""
        command = self.command(
            "stream", "--graph", self.graph_after(first), "--emit=all", *question
        )
        times = []
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdin and process.stdout
            answer = process.stdout.readline()
            for sign, u, v in self.workload.log[first : first + count]:
                line = f"{sign} {u} {v}\n".encode()
                began = time.perf_counter()
                os.write(process.stdin.fileno(), line)
                answer = process.stdout.readline()
                times.append(time.perf_counter() - began)
        self.report = json.loads(answer)
        if self.report["seq"] != len(times):
            raise SystemExit(f"{self.workload.name}: some live update got no report")
        return times

    def time_and_memory(self, *arguments: str) -> tuple[float, int]:
        """The peak in bytes. A child's starts at its parent's size, so its parent is kept small."""
        measure = (
            "import resource, subprocess, sys;"
            "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )
        began = time.perf_counter()
        peak = execute([sys.executable, "-c", measure, *self.command(*arguments)])
        return time.perf_counter() - began, int(peak) * (1 if sys.platform == "darwin" else 1024)
