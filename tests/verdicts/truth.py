"""Finds the faults that really change a trace's results, by replaying with and without them on one driver."""

import json
import tempfile
from dataclasses import asdict, dataclass, field
from pathlib import Path

from bench import Bench, Variables
from capture import Trace
from change import Contents
from faults import Fault, candidates
from programs import Program
from resources import Resources

TRIES_PER_FAULT = 2.5
# Legal oddities that show which bytes are undefined.
DISTURBANCES = ("garbage", "undefined-color")

Dump = dict[str, bytes]


@dataclass
class Truth:
    driver: str
    counted: list[Fault] = field(default_factory=list)
    slight: list[Fault] = field(default_factory=list)
    """These change too little, or the very same as an earlier one."""
    fatal: list[Fault] = field(default_factory=list)
    """These crash or hang."""


def replayed(bench: Bench, trace: Trace, variables: Variables) -> Dump | None:
    with tempfile.TemporaryDirectory(dir=trace.path.parent) as name:
        folder = Path(name)
        if bench.replay(variables, trace.path, "--dump", folder).json()["result"] in ("crash", "error", "unsupported"):
            return None
        return {path.name: path.read_bytes() for path in folder.glob("*.bin")}


def honest_contents(bench: Bench, trace: Trace, driver: Variables) -> dict[str, Contents]:
    """Leaves out each resource that differs between two honest replays."""
    first, second = (replayed(bench, trace, driver) or {} for _ in range(2))
    disturbed = [replayed(bench, trace, driver | {"TEST_DRIVER_FAULT": name}) or {} for name in DISTURBANCES]
    return {
        name: Contents(layout, first[name], [dump[name] for dump in disturbed if dump[name] != first[name]])
        for name, layout in Resources(bench, trace.path).layouts(list(first)).items()
        if first[name] == second.get(name) and all(name in dump for dump in disturbed)
    }


def find_truth(bench: Bench, program: Program, trace: Trace, driver: str) -> Truth:
    truth, wrapped = Truth(driver), bench.wrapped(driver)
    honest = honest_contents(bench, trace, wrapped)
    call_counts = bench.command({}, "info", "--json", trace.path).json()["call_counts"]
    effects: set[int] = set()
    for fault in candidates(program.name, call_counts, int(program.faults * TRIES_PER_FAULT)):
        if not honest or len(truth.counted) == program.faults:
            break
        dump = replayed(bench, trace, wrapped | fault.variables())
        if dump is None:
            truth.fatal.append(fault)
            continue
        effect = hash(tuple(dump.get(name) for name in honest))
        counts = effect not in effects and any(one.is_spoiled_in(dump.get(name, b"")) for name, one in honest.items())
        effects.add(effect)
        (truth.counted if counts else truth.slight).append(fault)
    return truth


def truth_of(bench: Bench, program: Program, trace: Trace, driver: str) -> Truth:
    path = trace.path.with_name(f"truth-{driver}.json")
    if not path.exists():
        path.write_text(json.dumps(asdict(find_truth(bench, program, trace, driver))))
    kept = json.loads(path.read_text())
    return Truth(driver, *([Fault(**fault) for fault in kept[name]] for name in ("counted", "slight", "fatal")))
