"""Measures how well replay tells a fault from the noise between honest drivers. `make verdicts` runs it."""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from bench import Bench
from judge import Outcome, measure
from programs import HALVES, LAUNCHER, Program, all_programs
from summary import progress, summarize

TARGET = Path(__file__).resolve().parents[2] / "target"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vkrepro", type=Path, help="the executable to measure")
    parser.add_argument("built", type=Path, help="the folder that holds the test programs and the test driver")
    parser.add_argument("--vulkan", type=Path, default=TARGET / "vulkan", help="what `make vulkan` filled")
    parser.add_argument("--work", type=Path, default=TARGET / "verdicts", help="keeps traces, truths and results.json")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="only these programs")
    parser.add_argument("--half", choices=HALVES, help="only this half")
    parser.add_argument("--jobs", type=int, default=2, metavar="N", help="programs at a time (default: 2)")
    return parser.parse_args()


def chosen_programs(bench: Bench, only: list[str] | None, half: str | None) -> list[Program]:
    programs = all_programs(bench)
    names = [program.name for program in programs]
    if unknown := set(only or []) - set(names):
        sys.exit(f"There is no program named {', '.join(sorted(unknown))}. There are: {' '.join(names)}")
    return [program for program in programs if program.name in (only or names) and half in (None, program.half)]


def main() -> None:
    arguments = parse_arguments()
    bench = Bench(*(path.resolve() for path in (arguments.vkrepro, arguments.built, arguments.vulkan, arguments.work)))
    programs = chosen_programs(bench, arguments.only, arguments.half)
    bench.work.mkdir(parents=True, exist_ok=True)
    for program in programs:
        if program.is_app and not (bench.work / program.name).exists():
            subprocess.run([LAUNCHER, "install", program.name], check=False)

    def measure_aloud(program: Program) -> Outcome:
        outcome = measure(bench, program)
        print(progress(outcome), file=sys.stderr, flush=True)
        return outcome

    with ThreadPoolExecutor(arguments.jobs) as pool:
        outcomes = list(pool.map(measure_aloud, programs))
    records = [asdict(verdict) for outcome in outcomes for verdict in outcome.verdicts]
    (bench.work / "results.json").write_text(json.dumps(records, indent=1))
    halves = {half: [outcome for outcome in outcomes if outcome.program.half == half] for half in HALVES}
    print(*(line for half, members in halves.items() if members for line in summarize(half, members)), sep="\n")


if __name__ == "__main__":
    main()
