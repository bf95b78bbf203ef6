"""Runs commands in turns, and takes the medians of what they cost."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

ROUNDS = int(os.environ.get("ROUNDS", "5"))


@dataclass(frozen=True)
class Command:
    words: list[str]
    variables: dict[str, str] = field(default_factory=dict)
    writes: Path | None = None


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_megabytes: float
    file_megabytes: float
    printed: list[str]


def once(command: Command) -> Cost:
    if command.writes:
        command.writes.unlink(missing_ok=True)
    with tempfile.TemporaryFile("w+") as log, tempfile.NamedTemporaryFile("w+") as peak:
        # A child of Python would count Python's own memory in its peak.
        words = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *command.words]
        start = time.perf_counter()
        status = subprocess.run(words, env=os.environ | command.variables, stdout=log, stderr=log).returncode
        seconds = time.perf_counter() - start
        log.seek(0)
        printed = log.read()
        if status:
            sys.exit(f"{' '.join(command.words)} exited with {status}:\n{printed}")
        size = command.writes.stat().st_size if command.writes else 0
        return Cost(seconds, int(peak.read()) / 1e3, size / 1e6, [printed])


def in_turns(*commands: Command, rounds: int = ROUNDS) -> list[Cost]:
    """Taking turns spreads the machine's changing load over all commands."""
    runs = [[once(command) for command in commands] for _ in range(rounds)]
    return [
        Cost(
            median(one.seconds for one in costs),
            median(one.peak_megabytes for one in costs),
            median(one.file_megabytes for one in costs),
            [one.printed[0] for one in costs],
        )
        for costs in zip(*runs)
    ]
