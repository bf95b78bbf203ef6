"""Finds a command's peak resident memory, by kind, by polling its process tree."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import Command

POLL_SECONDS = 0.005
KINDS = ("RssAnon", "RssFile", "RssShmem")


@dataclass(frozen=True)
class Peaks:
    """In megabytes. Each kind peaks at its own time, and a page counts once for each process that maps it."""

    anonymous: float
    file: float
    shared: float


def statuses(pid: int) -> list[str]:
    """Of a process and its descendants, any of which may end meanwhile."""
    try:
        status = Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return []
    children: list[str] = []
    try:
        for thread in os.listdir(f"/proc/{pid}/task"):
            children += Path(f"/proc/{pid}/task/{thread}/children").read_text().split()
    except OSError:
        pass
    return [status, *(text for child in children for text in statuses(int(child)))]


def resident(pid: int) -> list[float]:
    text = "".join(statuses(pid))
    return [sum(map(int, re.findall(rf"^{kind}:\s*(\d+)", text, re.MULTILINE))) * 1024 / 1e6 for kind in KINDS]


def watch(command: Command, limit_seconds: float) -> Peaks | str:
    """Runs the command once. If it does not succeed in time, returns a few words that say so."""
    if command.writes:
        command.writes.unlink(missing_ok=True)
    peaks = [0.0] * len(KINDS)
    deadline = time.monotonic() + limit_seconds
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        variables = os.environ | command.variables
        process = subprocess.Popen(command.words, env=variables, stdout=log, stderr=log, start_new_session=True)
        try:
            while process.poll() is None:
                if time.monotonic() > deadline:
                    return f"over {limit_seconds:g} s"
                peaks = [max(pair) for pair in zip(peaks, resident(process.pid))]
                time.sleep(POLL_SECONDS)
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        if process.returncode:
            log.seek(0)
            print(f"{' '.join(command.words)} exited with {process.returncode}:\n{log.read()[-500:]}", file=sys.stderr)
            return "fails"
    return Peaks(*peaks)
