#!/usr/bin/env python3
"""Times the routes of --listen during a replay, and what they cost it.

It builds the program, and needs two idle cores. The replay runs on one thread, and one client asks
a thousand times a second over one connection. The variants take turns, and medians count.
"""

import argparse
import http.client
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.dont_write_bytecode = True
from speed.messages import write_log  # noqa: E402
from speed.program import build, print_header, print_row  # noqa: E402

PAUSE = 0.001
ROUNDS = 5


def ask_until_the_end(port: int, route: str) -> list[float]:
    client, due = http.client.HTTPConnection("127.0.0.1", port), time.perf_counter()
    latencies: list[float] = []
    while True:
        began = time.perf_counter()
        try:
            client.request("GET", route)
            client.getresponse().read()
        except (OSError, http.client.HTTPException):
            return latencies
        latencies.append(time.perf_counter() - began)
        due += PAUSE
        time.sleep(max(due - time.perf_counter(), 0))


def replay(command: list[str], route: str | None) -> tuple[float, list[float]]:
    """The seconds of a run, and of each request."""
    began, latencies = time.perf_counter(), []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
        assert run.stderr
        if route:
            address = next(filter(None, (re.search(rb":(\d+)/", note) for note in run.stderr)))
            latencies = ask_until_the_end(int(address[1]), route)
        notes = run.stderr.read()
    assert run.returncode == 0, notes
    return time.perf_counter() - began, latencies


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", help="time this program, and build none")
    program = parser.parse_args().program or build()
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "messages.log"
        write_log(log, 500_000)
        plain = [program, "replay", str(log), "--window", "1d", "--threads", "1"]
        listening = [*plain, "--listen", "0"]
        variants = {"no `--listen`": (plain, None), "no request": (listening, None)}
        asked = {f"`{it}`": (listening, it) for it in ["/top", "/healthz", "/nodes/100"]}
        rounds = [
            {name: replay(*variant) for name, variant in (variants | asked).items()}
            for _ in range(ROUNDS)
        ]
    print_header("", "replay", "against none", "requests a second", "median", "99th percentile")
    for name in rounds[0]:
        seconds = [each[name][0] for each in rounds]
        ratio = statistics.median(each[name][0] / each["no `--listen`"][0] for each in rounds)
        times = sorted(latency for each in rounds for latency in each[name][1])
        cells = ["", "", ""]
        if times:
            quantiles = (times[int(share * len(times))] for share in (0.5, 0.99))
            cells = [f"{len(times) / sum(seconds):.0f}", *(f"{1e3 * q:.2f} ms" for q in quantiles)]
        print_row(name, f"{statistics.median(seconds):.2f} s", f"{ratio:.2f}×", *cells)


if __name__ == "__main__":
    main()
