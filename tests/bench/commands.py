"""The drivers, and the commands that capture and replay a program. The paths come from run.py's arguments."""

import platform
import sys
import tempfile
from pathlib import Path

from measure import Command

VKREPRO, PROGRAMS = (Path(argument).resolve() for argument in sys.argv[1:3])
SCRATCH = tempfile.TemporaryDirectory(prefix="vkrepro-bench-")
OURS, THEIRS = Path(SCRATCH.name, "t.vkr"), Path(SCRATCH.name, "t.gfxr")
LAVAPIPE = {"VK_ICD_FILENAMES": f"/usr/share/vulkan/icd.d/lvp_icd.{platform.machine()}.json"}
VULKAN = PROGRAMS.parent / "vulkan"
LAVAPIPE_25 = {"VK_ICD_FILENAMES": str(VULKAN / "lavapipe.json"), "LD_LIBRARY_PATH": str(VULKAN / "lib")}
MOCK = {"VK_ICD_FILENAMES": str(PROGRAMS / "mock_driver.json")}
DISCRETE = {"VK_ICD_FILENAMES": str(PROGRAMS / "test_driver.json"), "TEST_DRIVER_DISCRETE": "1"}
NO_CHECK = ["--check", "none"]


def ours(program: Command, options: list[str] = NO_CHECK, output: Path = OURS) -> Command:
    words = [str(VKREPRO), "capture", "-o", str(output), *options, "--", *program.words]
    return Command(words, program.variables, output)


def theirs(program: Command) -> Command:
    layer = {
        "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
        "GFXRECON_CAPTURE_FILE": str(THEIRS),
        "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false",
    }
    return Command(program.words, program.variables | layer, THEIRS)


def replay(program: Command, trace: Path = OURS) -> Command:
    return Command([str(VKREPRO), "replay", str(trace)], program.variables)


def check(trace: Path = OURS) -> Command:
    return Command([str(VKREPRO), "check", str(trace)])
