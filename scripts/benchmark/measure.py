"""Times one whole process, and finds its peak memory."""

import hashlib
import math
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Usage:
    """What one run of a command cost, and a digest of what it printed."""

    seconds: float
    megabytes: float
    digest: str


def run(command: list[str]) -> Usage:
    """Runs `command`, and ends the benchmark if it fails."""
    # GNU time is the parent because a child's peak memory starts at that of the process that forked it.
    with tempfile.NamedTemporaryFile("r") as peak:
        timed = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *command]
        start = time.perf_counter()
        done = subprocess.run(timed, capture_output=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"error: {' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
        return Usage(seconds, int(peak.read()) / 1024, hashlib.sha256(done.stdout).hexdigest())


def fastest(commands: list[list[str]], runs: int) -> list[Usage]:
    """The fastest of `runs` runs of each command. They take turns, so that drift affects all alike."""
    rounds = [[run(command) for command in commands] for _ in range(runs)]
    return [min(usages, key=lambda usage: usage.seconds) for usages in zip(*rounds, strict=True)]


@dataclass(frozen=True)
class Ratio:
    """A median, with the bounds that hold the true one about 95 times in 100."""

    median: float
    low: float
    high: float


def paired(first: list[str], second: list[str], runs: int) -> Ratio:
    """The time of `first` over that of `second`, from pairs of runs in alternating order.

    A shared machine's speed drifts by more than the differences of interest, but little within a pair.
    """
    ratios = []
    for index in range(runs):
        order = -1 if index % 2 else 1
        ours, theirs = [run(command).seconds for command in [first, second][::order]][::order]
        ratios.append(ours / theirs)
    ratios.sort()
    outside = max(0, math.floor(runs / 2 - math.sqrt(runs)))
    return Ratio(statistics.median(ratios), ratios[outside], ratios[-1 - outside])
