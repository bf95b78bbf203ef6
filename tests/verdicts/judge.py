"""Collects vkrepro's verdicts on one program: on the other drivers, and under each fault that counts."""

import random
from dataclasses import dataclass, field

from bench import DRIVERS, Bench
from capture import Trace, trace_of
from faults import Fault
from programs import Program
from truth import Truth, truth_of


@dataclass(frozen=True)
class Verdict:
    case: str
    half: str
    result: str
    counts_as_fault: bool
    pair_matches: bool
    """Whether the honest replay on this driver is a match."""
    blames: list[str]
    command: str


@dataclass
class Outcome:
    program: Program
    trace: Trace | None
    verdicts: list[Verdict] = field(default_factory=list)
    truth: Truth | None = None


def judge(bench: Bench, program: Program, trace: Trace, driver: str, spoiled: tuple[Fault, Verdict] | None) -> Verdict:
    """`spoiled` is a fault, and the verdict on the same driver without it."""
    case = f"{program.name}.{driver}.{spoiled[0] if spoiled else 'honest'}"
    variables = bench.wrapped(driver) | spoiled[0].variables() if spoiled else bench.driver(driver)
    command = bench.replay(variables | {"VERDICTS_CASE": case}, trace.path)
    report = command.json()
    blames = sorted({str(difference["blame"]) for difference in report.get("differences", [])})
    pair_matches = spoiled[1].pair_matches if spoiled else report["result"] == "match"
    return Verdict(case, program.half, report["result"], spoiled is not None, pair_matches, blames, str(command))


def measure(bench: Bench, program: Program) -> Outcome:
    trace = trace_of(bench, program)
    if not trace:
        return Outcome(program, None)
    honest = {driver: judge(bench, program, trace, driver, None) for driver in DRIVERS if driver != trace.driver}
    outcome = Outcome(program, trace, list(honest.values()))
    # The choice must not depend on whether a pair matches, since that is being measured.
    usable = [driver for driver, verdict in honest.items() if verdict.result in ("match", "mismatch")]
    if usable:
        driver = random.Random(program.name).choice(usable)
        outcome.truth = truth_of(bench, program, trace, driver)
        for fault in outcome.truth.counted:
            outcome.verdicts.append(judge(bench, program, trace, driver, (fault, honest[driver])))
    return outcome
