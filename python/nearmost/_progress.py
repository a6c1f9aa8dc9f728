"""A progress bar on stderr, for a call that turns out to be long."""

import sys
import time

PATIENCE_SECONDS = 1.0
PAUSE_SECONDS = 0.2
WIDTH = 30


class Bar:
    """Shown on a terminal and in a notebook."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.due = self.began + PATIENCE_SECONDS
        self.shown = 0
        self.is_wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())

    def show(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self.is_wanted and now >= self.due:
            self.due = now + PAUSE_SECONDS
            share = done / total if done < total else 0
            bar = f"{'█' * int(WIDTH * share):░<{WIDTH}} {share:4.0%}  " if share else ""
            self.write(f"nearmost {bar}{now - self.began:.0f} s")

    def clear(self) -> None:
        if self.shown:
            self.write("", end="\r")

    def write(self, text: str, end: str = "") -> None:
        print("\r" + text.ljust(self.shown), end=end, file=sys.stderr, flush=True)
        self.shown = len(text)
