"""Times one whole process, and finds its peak memory."""

import hashlib
import os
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


def run(command: list[str], env: dict[str, str] | None = None) -> Usage:
    """Runs `command`, and ends the benchmark if it fails."""
    # GNU time is the parent because a child's peak memory starts at that of the process that forked it.
    with tempfile.NamedTemporaryFile("r") as peak:
        timed = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *command]
        start = time.perf_counter()
        done = subprocess.run(timed, capture_output=True, env=os.environ | (env or {}), check=False)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"error: {' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
        return Usage(seconds, int(peak.read()) / 1024, hashlib.sha256(done.stdout).hexdigest())


def fastest(commands: list[list[str]], runs: int, env: dict[str, str] | None = None) -> list[Usage]:
    """The fastest of `runs` runs of each command. They take turns, so that drift affects all alike."""
    rounds = [[run(command, env) for command in commands] for _ in range(runs)]
    return [min(usages, key=lambda usage: usage.seconds) for usages in zip(*rounds, strict=True)]
