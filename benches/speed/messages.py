"""A long generated log."""

import itertools
import random
from pathlib import Path


def write_log(path: Path, updates: int) -> None:
    """One message a second among 30,000 people whose activity follows Zipf's law."""
    rng = random.Random(1)
    people = range(30_000)
    weights = list(itertools.accumulate((rank + 20) ** -0.9 for rank in people))
    with path.open("w") as log:
        for second in range(updates):
            u, v = rng.choices(people, cum_weights=weights, k=2)
            log.write(f"{u} {v} {1_000_000_000 + second}\n")
