"""The section on work in the shape of a current engine: its cost, its memory, and how both grow."""

import os
from dataclasses import dataclass
from functools import cache

from commands import LAVAPIPE_25, OURS, PROGRAMS, check, ours, replay, theirs
from measure import Command, Cost, in_turns
from memory import Peaks, watch
from tables import row, shown, table

ROUNDS = int(os.environ.get("ROUNDS", "3"))
LIMIT_SECONDS = float(os.environ.get("LIMIT_SECONDS", "60"))
WORKLOADS = ["jobs 2000 2000 10", "frame 1", "deferred", "multisampled"]
TENFOLD = [
    ("buffers", "jobs 2000 2000 2", "jobs 20000 2000 2"),
    ("jobs", "jobs 2000 2000 2", "jobs 2000 20000 2"),
    ("draws, buffers and descriptors", "frame 0.1", "frame 1"),
]
NATIVE, PEER, UNCHECKED, DEFAULT = "native", "GFXReconstruct", "capture --check none", "capture"


@dataclass(frozen=True)
class Measured:
    cost: Cost
    peaks: Peaks


# A step's figures, or why it has none.
Outcome = Measured | str


def steps(workload: str) -> dict[str, Command]:
    program = Command([str(PROGRAMS / "engine"), *workload.split()], LAVAPIPE_25)
    return {
        NATIVE: program,
        PEER: theirs(program),
        UNCHECKED: ours(program, output=OURS.with_name("unchecked.vkr")),
        DEFAULT: ours(program, []),
        "replay": replay(program),
        "check": check(),
    }


@cache
def measured(workload: str) -> dict[str, Outcome]:
    """An untimed run takes each step's memory. Only the steps that succeed in it are timed."""
    commands = steps(workload)
    watched: dict[str, Peaks | str] = {}
    for step, command in commands.items():
        no_trace = isinstance(watched.get(DEFAULT), str)
        watched[step] = "no trace" if no_trace else watch(command, LIMIT_SECONDS)
    working = [step for step, peaks in watched.items() if isinstance(peaks, Peaks)]
    costs = dict(zip(working, in_turns(*(commands[step] for step in working), rounds=ROUNDS)))
    return {step: peaks if isinstance(peaks, str) else Measured(costs[step], peaks) for step, peaks in watched.items()}


def cost_cell(outcome: Outcome) -> str:
    return outcome if isinstance(outcome, str) else shown(outcome.cost)


def time_ratio(outcome: Outcome, base: Outcome) -> str:
    if isinstance(outcome, str) or isinstance(base, str):
        return ""
    return f"{outcome.cost.seconds / base.cost.seconds:.2f}"


def size_ratio(outcome: Outcome, base: Outcome) -> str:
    if isinstance(outcome, str) or isinstance(base, str) or not base.cost.file_megabytes:
        return ""
    return f"{outcome.cost.file_megabytes / base.cost.file_megabytes:.3f}"


def memory_cell(outcome: Outcome) -> str:
    if isinstance(outcome, str):
        return ""
    return f"{outcome.peaks.anonymous:.0f} / {outcome.peaks.file:.0f} / {outcome.peaks.shared:.0f}"


def costs() -> None:
    memory = "Peak MB: anonymous / mapped files / shared"
    table("Engine workload", "Step", "Cost", "Time to native", "Time to peer", "Size to peer", memory)
    for workload in WORKLOADS:
        outcomes = measured(workload)
        for step, outcome in outcomes.items():
            captures = step in (UNCHECKED, DEFAULT)
            to_peer = [ratio(outcome, outcomes[PEER]) if captures else "" for ratio in (time_ratio, size_ratio)]
            to_native = time_ratio(outcome, outcomes[NATIVE])
            row(workload, step, cost_cell(outcome), to_native, *to_peer, memory_cell(outcome))


def growth() -> None:
    table("Ten times the", "Step", "Once", "Ten times", "Time grows by", "Size grows by", "Peak MB, once", "Ten times")
    for name, small, large in TENFOLD:
        for step, one in measured(small).items():
            ten = measured(large)[step]
            ratios = time_ratio(ten, one), size_ratio(ten, one)
            row(name, step, cost_cell(one), cost_cell(ten), *ratios, memory_cell(one), memory_cell(ten))


def engine() -> None:
    costs()
    growth()
