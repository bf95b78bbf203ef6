"""The executable under test, the drivers, and the commands that combine them."""

import json
import os
import platform
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LAVAPIPE, LAVAPIPE_25, SWIFTSHADER = DRIVERS = ("lavapipe", "lavapipe25", "swiftshader")
CALL_SECONDS = 20

Json = dict[str, Any]
Variables = dict[str, str]


@dataclass(frozen=True)
class Command:
    words: list[str]
    variables: Variables

    def __str__(self) -> str:
        return shlex.join(["env", *(f"{name}={value}" for name, value in self.variables.items()), *self.words])

    def output(self) -> str:
        environment = os.environ | self.variables
        return subprocess.run(self.words, env=environment, capture_output=True, text=True, errors="replace").stdout

    def json(self) -> Json:
        """The object that the command prints, or one whose `result` is `error`."""
        try:
            return dict(json.loads(self.output()))
        except ValueError:
            return {"result": "error", "error": "it printed no JSON"}


@dataclass(frozen=True)
class Bench:
    vkrepro: Path
    built: Path
    vulkan: Path
    work: Path

    def command(self, variables: Variables, *arguments: str | Path) -> Command:
        return Command([str(word) for word in (self.vkrepro, *arguments)], variables)

    def replay(self, variables: Variables, trace: Path, *options: str | Path) -> Command:
        return self.command(variables, "replay", "--json", "--timeout", str(CALL_SECONDS), *options, trace)

    def driver(self, name: str) -> Variables:
        if name == LAVAPIPE_25:
            return {"VK_ICD_FILENAMES": str(self.vulkan / "lavapipe.json"), "LD_LIBRARY_PATH": str(self.vulkan / "lib")}
        if name == SWIFTSHADER:
            return {"VK_ICD_FILENAMES": "/usr/lib/chromium/vk_swiftshader_icd.json"}
        # Later Debian releases leave the architecture out of the name.
        plain = Path("/usr/share/vulkan/icd.d/lvp_icd.json")
        return {"VK_ICD_FILENAMES": str(plain if plain.exists() else plain.with_suffix(f".{platform.machine()}.json"))}

    def wrapped(self, name: str) -> Variables:
        """The test driver around another."""
        real = {
            LAVAPIPE: "libvulkan_lvp.so",
            LAVAPIPE_25: str(self.vulkan / "libvulkan_lvp.so"),
            SWIFTSHADER: "/usr/lib/chromium/libvk_swiftshader.so",
        }
        manifest = str(self.built / "test_driver.json")
        return self.driver(name) | {"VK_ICD_FILENAMES": manifest, "TEST_DRIVER_REAL": real[name]}
