"""Measures vkrepro beside GFXReconstruct, and against itself. `make bench` runs it.

usage: run.py VKREPRO PROGRAMS_FOLDER [SECTION...]
"""

import base64
import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import median

from commands import DISCRETE, LAVAPIPE, MOCK, OURS, PROGRAMS, THEIRS, VKREPRO, ours, replay, theirs
from engine import engine
from measure import Command, in_turns, once
from tables import row, shown, table

NO_WATCH = {"VKREPRO_NO_USERFAULTFD": "1"}


def workload(name: str, scale: int = 1) -> Command:
    driver = LAVAPIPE if name in ("mapped", "upload") else MOCK
    return Command([str(PROGRAMS / "workload"), name, str(scale)], driver)


def glmark(scale: int = 1) -> Command:
    frames = {"build": 20, "texture": 20, "shadow": 20, "refract": 5}
    scenes = [f"-b{scene}:nframes={count * scale}" for scene, count in frames.items()]
    zink = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}
    return Command(["glmark2", "-s", "400x300", *scenes], LAVAPIPE | zink)


def pygfx() -> Command:
    python = PROGRAMS.parent / "pygfx" / "bin" / "python"
    if not python.exists():
        print("Installing pygfx from PyPI into", python.parents[1], file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
    packages = ["wgpu==0.33.0", "pygfx==0.17.0", "rendercanvas==2.7.2"]
    subprocess.run([python, "-m", "pip", "-q", "--disable-pip-version-check", "install", *packages], check=True)
    return Command([str(python), str(Path(__file__).with_name("scene.py"))], LAVAPIPE | {"WGPU_BACKEND_TYPE": "Vulkan"})


def compare(name: str, program: Command) -> None:
    native, peer, own = in_turns(program, theirs(program), ours(program))
    ratios = f"{own.seconds / peer.seconds:.2f}", f"{own.file_megabytes / peer.file_megabytes:.3f}"
    row(name, shown(native), shown(peer), shown(own), *ratios)


def beside_peer() -> None:
    table("Workload", "Native", "GFXReconstruct", "vkrepro", "Time ratio", "Size ratio")
    compare("calls", workload("calls"))
    peer, own = in_turns(Command(["gfxrecon-replay", str(THEIRS)], MOCK), replay(workload("calls")))
    row("calls, replay", "", shown(peer), shown(own), f"{own.seconds / peer.seconds:.2f}", "")
    mapped = workload("mapped")
    compare("mapped", mapped)
    compare("mapped, no userfaultfd", replace(mapped, variables=mapped.variables | NO_WATCH))
    compare("upload", workload("upload"))


def programs() -> None:
    table("Program", "Native", "GFXReconstruct", "vkrepro", "Time ratio", "Size ratio")
    compare("glmark2", glmark())
    compare("pygfx", pygfx())


def overhead() -> None:
    table("glmark2, ten times the frames, on the discrete test GPU", "Time", "Added")
    program = glmark(10)
    program = replace(program, variables=program.variables | DISCRETE | {"LIBGL_ALWAYS_SOFTWARE": "0"})
    ways = {
        "waiting for a trigger": replace(ours(program, ["--trigger"]), writes=None),
        "`--check none`": ours(program),
        "default checkpoints": ours(program, []),
        "`--check all`": ours(program, ["--check", "all"]),
        "`--last 3`": ours(program, ["--last", "3"]),
    }
    native, *others = in_turns(program, *ways.values(), rounds=3)
    row("native", shown(native), "")
    for name, cost in zip(ways, others):
        row(name, shown(cost), f"{cost.seconds / native.seconds - 1:.1%}")


def chunking() -> None:
    """On whole captures of real programs, with every checkpoint, and on uploads at unaligned offsets."""
    programs = {"glmark2": glmark(), "pygfx": pygfx(), "upload": workload("upload")}
    traces = [OURS.with_name(f"{name}.vkr") for name in programs]
    for program, trace in zip(programs.values(), traces):
        once(ours(program, ["--check", "all"], trace))
    sys.stdout.flush()
    subprocess.run([VKREPRO.parent / "examples" / "chunking", *traces], check=True)


def threads() -> None:
    table("Recording threads", "Nanoseconds a call, native", "Waiting for a trigger", "Captured")
    for count in (1, 2):
        program = workload("record-threads", count)
        costs = in_turns(program, replace(ours(program, ["--trigger"]), writes=None), ours(program))
        times = [median(float(re.findall(r"([\d.]+) ns", text)[0]) for text in cost.printed) for cost in costs]
        row(str(count), *(f"{time:.0f}" for time in times))


def scaling() -> None:
    table("Ten times the work", "Time grows by", "Peak memory, once", "Ten times")
    larger = OURS.with_name("larger.vkr")
    for name in ("calls", "mapped", "upload"):
        small, large = workload(name), workload(name, 10)
        costs = in_turns(ours(small), ours(large, output=larger), replay(small), replay(large, larger), rounds=3)
        for step, (one, ten) in (("capture", costs[:2]), ("replay", costs[2:])):
            memory = (f"{cost.peak_megabytes:.0f} MB" for cost in (one, ten))
            row(f"{name}, {step}", f"{ten.seconds / one.seconds:.1f}", *memory)


def info() -> None:
    piece = 1 << 24
    with subprocess.Popen([VKREPRO, "assemble", "-", "-o", OURS], stdin=subprocess.PIPE, text=True) as assemble:
        print(json.dumps({"call": "vkDeviceWaitIdle", "args": {"device": 0}}), file=assemble.stdin)
        for _ in range(60):
            data = {"len": piece, "pieces": [{"base64": base64.b64encode(os.urandom(piece)).decode()}]}
            print(json.dumps({"host_write": {"memory": 0, "runs": [[0, piece]], "data": data}}), file=assemble.stdin)
    if assemble.returncode:
        sys.exit("the large trace could not be made")
    (cost,) = in_turns(Command([str(VKREPRO), "info", str(OURS)]))
    print(f"\n`info` on a trace of {OURS.stat().st_size / 1e9:.2f} GB: {cost.seconds * 1e3:.0f} ms")


SECTIONS: list[Callable[[], None]] = [beside_peer, programs, overhead, threads, scaling, engine, chunking, info]

if __name__ == "__main__":
    # The first capture unpacks the layer.
    once(Command([str(VKREPRO), "demo"], LAVAPIPE))
    for section in SECTIONS:
        if section.__name__ in sys.argv[3:] or not sys.argv[3:]:
            section()
