"""The programs that are captured, and the two halves into which they fall."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bench import DRIVERS, LAVAPIPE, LAVAPIPE_25, SWIFTSHADER, Bench, Command

HALVES = ("tuning", "held-out")
LAUNCHER = Path(__file__).resolve().parent / "apps" / "run"
LAVAPIPES = (LAVAPIPE, LAVAPIPE_25)
SCENE_FAULTS = 8
GLMARK_SCENES = "build texture shading bump shadow refract effect2d desktop jellyfish ideas".split()


class App(NamedTuple):
    name: str
    range: str
    drivers: tuple[str, ...] = DRIVERS
    faults: int = 6


# New entries go at the end, so that the others stay in their halves.
APPS = [
    App("cube", "--frames 20"),
    App("gears", "--frames 5", LAVAPIPES),
    App("ffmpeg", "--submits 10-12"),
    App("pygfx", "--submits 8-10"),
    *(App(f"glmark2-{scene}", "--frames 4", (LAVAPIPE,)) for scene in GLMARK_SCENES),
    App("stk", "--frames 30", faults=4),
    App("openarena", "--frames 70", (LAVAPIPE,), faults=4),
    App("neverball", "--frames 30", (LAVAPIPE,), faults=4),
    App("godot3", "--frames 8", (LAVAPIPE,), faults=2),
    App("qtquick", "--frames 40", faults=4),
    App("slangpy", "--submits 7", (LAVAPIPE_25,)),
    App("sapien", "--submits 30-34", (LAVAPIPE_25,), faults=2),
]


@dataclass(frozen=True)
class Program:
    name: str
    half: str
    words: list[str]
    range: list[str]
    drivers: list[str]
    """Those to capture on, in order of preference."""
    faults: int
    is_app: bool


def rotated(drivers: tuple[str, ...], turns: int) -> list[str]:
    return [drivers[(turns + step) % len(drivers)] for step in range(len(drivers))]


def all_programs(bench: Bench) -> list[Program]:
    scenes = str(bench.built / "scenes")
    names = Command([scenes, "list"], {}).output().split()
    if not names:
        sys.exit(f"{scenes} lists no scenes")
    return [
        Program(name, HALVES[at % 2], [str(LAUNCHER), name], frames.split(), rotated(drivers, at), faults, True)
        for at, (name, frames, drivers, faults) in enumerate(APPS)
    ] + [
        Program(name, HALVES[at % 2], [scenes, name], [], rotated(DRIVERS, at), SCENE_FAULTS, False)
        for at, name in enumerate(names)
    ]


def profile_driver(capturing: str) -> str:
    """The driver to whose abilities an app is held, so that its trace replays on more than one."""
    return LAVAPIPE if capturing == SWIFTSHADER else SWIFTSHADER
