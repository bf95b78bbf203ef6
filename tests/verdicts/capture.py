"""Captures a program once, and keeps its trace."""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from bench import Bench, Command
from programs import Program, profile_driver

CAPTURE_SECONDS = 120
POLL_SECONDS = 2


@dataclass(frozen=True)
class Trace:
    path: Path
    driver: str


def is_complete(bench: Bench, path: Path) -> bool:
    info = bench.command({}, "info", "--json", path).json()
    return bool(info.get("complete") and info.get("checkpoints"))


def run_until_captured(bench: Bench, command: Command, path: Path) -> None:
    """Games do not end by themselves, so the program is ended once its trace is whole."""
    with (path.parent / "capture.log").open("a") as log:
        print(command, file=log, flush=True)
        process = subprocess.Popen(
            command.words,
            env=os.environ | command.variables,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    deadline = time.monotonic() + CAPTURE_SECONDS
    try:
        while process.poll() is None and time.monotonic() < deadline and not is_complete(bench, path):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def capture_on(bench: Bench, program: Program, driver: str, path: Path, held_to_profile: bool) -> bool:
    options = list(program.range)
    if held_to_profile:
        profile = path.with_name("profile.json")
        profile.write_text(bench.command(bench.driver(profile_driver(driver)), "devices", "--json").output())
        options += ["--for", str(profile)]
    path.unlink(missing_ok=True)
    command = bench.command(bench.driver(driver), "capture", "-o", path, *options, "--", *program.words)
    run_until_captured(bench, command, path)
    return is_complete(bench, path)


def trace_of(bench: Bench, program: Program) -> Trace | None:
    folder = bench.work / program.name
    traces = [Trace(folder / f"{driver}.vkr", driver) for driver in program.drivers]
    for trace in traces:
        if trace.path.exists():
            return trace
    # Whatever else is there was found out about another trace.
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    unfinished = folder / "unfinished.vkr"
    for held_to_profile in (True, False) if program.is_app else (False,):
        for trace in traces:
            if capture_on(bench, program, trace.driver, unfinished, held_to_profile):
                unfinished.rename(trace.path)
                return trace
    return None
