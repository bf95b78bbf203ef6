#!/usr/bin/env python3
"""Holds `vkrepro check` and two Khronos validation layers against each case of `usage-cases`.

Usage: usage.py VKREPRO PROGRAMS_DIR DRIVER_DIR
"""

import json
import os
import platform
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

Environment = dict[str, str]
Record = dict[str, Any]

RULE_SOURCES = Path(__file__).resolve().parents[2] / "verify/src/usage"
LAYER_NAME = "VK_LAYER_KHRONOS_validation"
LAYER_LIBRARIES = {
    "Debian": "/usr/lib/*-linux-gnu/libVkLayer_khronos_validation.so",
    "Chromium": "/usr/lib/chromium/libVkLayer_khronos_validation.so",
}
LAVAPIPE = f"/usr/share/vulkan/icd.d/lvp_icd.{platform.machine()}.json"
VUID = re.compile(r"VUID-\w+(?:-\w+)+")
ERROR_ID = re.compile(r"Validation Error: \[ (\S+) \]")
SPARSE_BINDING_QUEUE = 8

# The cases that the mock driver cannot run.
ON_LAVAPIPE = ["*-image-01993", "*-image-01994", "*-baseArrayLayer-00018"]
ON_VULKAN_1_0 = ["*-apiVersion-07894"]
# The mock driver reports a limit of 0, which every allocation exceeds.
MOCK_NOISE = {"UNASSIGNED-vkAllocateMemory-maxMemoryAllocationSize"}

# Where a layer does not do as expected: the layer, the case, the mode, and why.
# A row that excuses nothing is a failure.
EXCEPTIONS = [
    ("*", "*Buffer-commandBuffer-cmdpool", "violate", "no driver has a queue family that cannot transfer"),
    ("Debian", "*-imageLayout-01394", "violate", "says 00005, the older rule without shared presentable images"),
    ("Debian", "*-depth-00022:*", "violate", "says 02506, the rule's older number"),
    ("Debian", "*-aspectMask-07271:unused", "violate", "still allows VK_ATTACHMENT_UNUSED"),
    ("Debian", "*-colorAttachment-09503", "pass", "does not know the extension's feature struct"),
]


class Failure(Exception):
    """A case, or the test's surroundings, is not as it should be."""


@dataclass(frozen=True)
class Layer:
    name: str
    environment: Environment
    vuids: frozenset[str]


def find(pattern: str) -> Path:
    for path in sorted(Path("/").glob(pattern.lstrip("/"))):
        return path
    raise Failure(f"{pattern} is missing")


def matches(case: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(case, pattern) for pattern in patterns)


def vuid_of(case: str) -> str:
    return case.partition(":")[0]


def run(
    *command: str | Path, environment: Environment | None = None, allowed: tuple[int, ...] | None = (0,)
) -> subprocess.CompletedProcess[str]:
    """Runs a command, which must end with an `allowed` status unless that is None."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith(("VK_", "TEST_DRIVER_"))}
    variables = inherited | {"NODEVICE_SELECT": "1"} | (environment or {})
    done = subprocess.run(command, env=variables, capture_output=True, text=True, errors="replace", timeout=30)
    if allowed is not None and done.returncode not in allowed:
        raise Failure(f"`{' '.join(map(str, command[:2]))}` ended with {done.returncode}: {done.stderr.strip()}")
    return done


def load_layer(name: str, scratch: Path) -> Layer:
    """Writes a manifest for a layer's library, and reads which VUIDs the library holds."""
    library = find(LAYER_LIBRARIES[name])
    folder = scratch / name
    folder.mkdir()
    layer = {
        "name": LAYER_NAME,
        "type": "GLOBAL",
        "library_path": str(library),
        "api_version": "1.3.239",
        "implementation_version": "1",
        "description": name,
    }
    (folder / "layer.json").write_text(json.dumps({"file_format_version": "1.2.0", "layer": layer}))
    environment = {"VK_LAYER_PATH": str(folder), "VK_INSTANCE_LAYERS": LAYER_NAME, "XDG_CACHE_HOME": str(folder)}
    return Layer(name, environment, frozenset(VUID.findall(library.read_bytes().decode("ascii", "replace"))))


def rules_without_a_case(cases: list[str]) -> Iterator[str]:
    """The sources spell a rule as the end of its VUID, in which {} stands for a parameter's name."""
    literal = re.compile(
        r'"([\w{}-]+-(?:\d{5}|parameter|arraylength|requiredbitmask|recording|cmdpool)|renderpass|commonparent)"'
    )
    text = "".join(source.read_text() for source in RULE_SOURCES.glob("*.rs"))
    rules = {re.sub(r"{\w+}", "{}", rule) for rule in literal.findall(text)}
    for count, array in re.findall(r'\.array\(\["(\w+)", "(\w+)"\]', text):
        rules |= {f"{count}-arraylength", f"{array}-parameter"}
    if not rules:
        raise Failure(f"{RULE_SOURCES} holds no rules")
    for rule in sorted(rules):
        if not any(fnmatchcase(vuid_of(case), "*-" + rule.removeprefix("VUID-").replace("{}", "*")) for case in cases):
            yield rule


def remove_transfer_queues(records: list[Record]) -> None:
    for record in records:
        if device := record.get("fact", {}).get("device"):
            for family in device["info"]["queue_families"][1:]:
                family[0] = SPARSE_BINDING_QUEUE


def name_foreign_target(records: list[Record]) -> None:
    """Capture stores another device's handle as null."""
    calls = [record["args"] for record in records if "call" in record]
    for created, used in (("pBuffer", "dstBuffer"), ("pImage", "image")):
        for target in (args[created] for args in calls if created in args):
            for args in calls:
                if used in args and "commandBuffer" in args:
                    args[used] = target


# The violations that are made by editing the captured trace.
EDITS = {"*Buffer-commandBuffer-cmdpool": remove_transfer_queues, "*-commonparent": name_foreign_target}


@dataclass(frozen=True)
class Bench:
    vkrepro: Path
    program: Path
    drivers: Path
    scratch: Path
    layers: list[Layer]

    def driver(self, case: str) -> Environment:
        if matches(case, ON_LAVAPIPE):
            return {"VK_ICD_FILENAMES": str(find(LAVAPIPE))}
        if matches(case, ON_VULKAN_1_0):
            manifest = str(self.drivers / "test_driver.json")
            return {"VK_ICD_FILENAMES": manifest, "TEST_DRIVER_DISCRETE": "1", "TEST_DRIVER_API": "1.0"}
        return {"VK_ICD_FILENAMES": str(self.drivers / "mock_driver.json")}

    def edited(self, trace: Path, edit: Callable[[list[Record]], None]) -> Path:
        lines = run(self.vkrepro, "dump", "--json", "--data", trace).stdout.splitlines()
        records = [json.loads(line) for line in lines]
        edit(records)
        dump, edited = trace.with_suffix(".jsonl"), trace.with_suffix(".edited.vkr")
        dump.write_text("".join(json.dumps(record) + "\n" for record in records))
        run(self.vkrepro, "assemble", dump, "-o", edited)
        return edited

    def test_check(self, case: str, mode: str) -> None:
        trace = self.scratch / f"{case}-{mode}.vkr"
        capture = ("capture", "--check", "none", "-o", trace, "--", self.program, case, mode)
        run(self.vkrepro, *capture, environment=self.driver(case))
        for pattern, edit in EDITS.items():
            if mode == "violate" and fnmatchcase(case, pattern):
                trace = self.edited(trace, edit)
        done = run(self.vkrepro, "check", trace, "--json", allowed=(0, 1))
        report = json.loads(done.stdout)
        named = [violation["vuid"] for violation in report["violations"]]
        if mode == "violate":
            right = vuid_of(case) in named and done.returncode == 1
        else:
            right = not named and not report["suspicions"] and done.returncode == 0
        if not right:
            raise Failure(f"check ended with {done.returncode} and named {named + report['suspicions']}")

    def layer_fault(self, layer: Layer, case: str, mode: str) -> str | None:
        done = run(self.program, case, mode, environment=self.driver(case) | layer.environment, allowed=None)
        named = sorted(set(ERROR_ID.findall(done.stdout + done.stderr)) - MOCK_NOISE)
        if mode == "violate":
            # A layer may crash on an invalid call once it has reported it.
            right = vuid_of(case) in named
        else:
            right = done.returncode == 0 and not named
        return None if right else f"{layer.name}'s layer ended with {done.returncode} and named {named}"

    def test(self, case: str, mode: str) -> tuple[list[str], Counter[str]]:
        """Returns the failures, and a count of the layers' answers and of the exceptions used."""
        failures: list[str] = []
        counts: Counter[str] = Counter()
        try:
            self.test_check(case, mode)
        except (Failure, subprocess.TimeoutExpired) as error:
            failures.append(str(error))
        for layer in self.layers:
            if mode == "violate" and vuid_of(case) not in layer.vuids:
                continue
            fault = self.layer_fault(layer, case, mode)
            excuses = [row for row in EXCEPTIONS if all(map(fnmatchcase, (layer.name, case, mode), row))]
            if not fault:
                counts[f"{layer.name} {mode}"] += 1
            elif excuses:
                counts.update(["excused", str(excuses[0])])
            else:
                failures.append(fault)
        return [f"{case} {mode}: {failure}" for failure in failures], counts


def test_all(vkrepro: Path, programs: Path, drivers: Path, scratch: Path) -> bool:
    layers = [load_layer(name, scratch) for name in LAYER_LIBRARIES]
    bench = Bench(vkrepro, programs / "usage-cases", drivers, scratch, layers)
    for needed in (LAVAPIPE, drivers / "mock_driver.json", drivers / "test_driver.json"):
        find(str(needed))
    cases = run(bench.program, "list").stdout.split()
    failures = [f"{rule} has no case" for rule in rules_without_a_case(cases)]
    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(2 * (os.cpu_count() or 1)) as pool:
        jobs = [pool.submit(bench.test, case, mode) for case in cases for mode in ("violate", "pass")]
        for job in jobs:
            found, counted = job.result()
            failures += found
            counts += counted
    failures += [f"the exception {row} excuses nothing" for row in EXCEPTIONS if not counts[str(row)]]
    for failure in failures:
        print(failure, file=sys.stderr)
    agreed = ", ".join(f"{counts[f'{layer.name} violate']} by {layer.name}'s layer" for layer in layers)
    print(
        f"usage: {len(cases)} cases of {len(set(map(vuid_of, cases)))} VUIDs; violations confirmed: {agreed}; "
        f"{counts['excused']} layer runs excused; "
        f"{len(failures)} failures"
    )
    return not failures


def main() -> int:
    if len(sys.argv) != 4:
        print(__doc__, file=sys.stderr)
        return 1
    vkrepro, programs, drivers = (Path(argument).resolve() for argument in sys.argv[1:])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A layer may crash.
    try:
        with tempfile.TemporaryDirectory(prefix="vkrepro-usage-") as scratch:
            return 0 if test_all(vkrepro, programs, drivers, Path(scratch)) else 1
    except (Failure, OSError, subprocess.TimeoutExpired) as error:
        print(f"usage: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
