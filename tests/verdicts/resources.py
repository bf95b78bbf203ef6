"""Finds out what each file of `replay --dump` holds, from the calls of the trace."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bench import Bench, Json
from texels import Layout, layout_of

BUFFER = Layout(4, "buffer", tuple)


def values_named(key: str, tree: Any) -> Iterator[Any]:
    if isinstance(tree, dict):
        for name, branch in tree.items():
            yield from [branch] if name == key else values_named(key, branch)


class Resources:
    def __init__(self, bench: Bench, trace: Path) -> None:
        self.formats: dict[int, str] = {}
        self.presented: set[int] = set()
        self.buffers: set[int] = set()
        self.readbacks: set[int] = set()
        self.stems: dict[int, str] = {}
        for line in bench.command({}, "dump", "--json", trace).output().splitlines():
            record = json.loads(line)
            if "call" in record:
                self.note(record["call"], record["args"])

    def note(self, call: str, arguments: Json) -> None:
        if call == "vkCreateImage":
            self.formats[arguments["pImage"]] = arguments["pCreateInfo"]["format"]
        elif call == "vkCreateSwapchainKHR":
            self.formats[arguments["pSwapchain"]] = arguments["pCreateInfo"]["imageFormat"]
        elif call == "vkGetSwapchainImagesKHR":
            for image in arguments["pSwapchainImages"] or []:
                self.formats[image] = self.formats[arguments["swapchain"]]
                self.presented.add(image)
        elif call == "vkCreateBuffer":
            self.buffers.add(arguments["pBuffer"])
        elif call.startswith("vkCmdCopyImageToBuffer"):
            self.readbacks.update(values_named("dstBuffer", arguments))
        elif call == "vkSetDebugUtilsObjectNameEXT":
            named = arguments["pNameInfo"]
            self.stems[named["objectHandle"]] = "-".join(re.findall(r"\w+", named["pObjectName"] or "")) or "unnamed"

    def identify(self, stem: str, all_stems: set[str]) -> list[int]:
        """A file has its resource's name, followed by the id if there is no name or it is taken."""
        known = self.formats.keys() | self.buffers
        named = [one for one in known if self.stems.get(one) == stem and f"{stem}-{one}" not in all_stems]
        number = stem.rpartition("-")[2]
        return named or ([int(number)] if number.isdigit() and int(number) in known else [])

    def layouts(self, dumped: list[str]) -> dict[str, Layout]:
        """For each file that holds a whole resource or aspect. A buffer into which a picture is
        copied is left out: its words are texels, which are judged in the picture."""
        files = [name for name in dumped if ".mip" not in name]
        stems = {name.split(".")[0] for name in files}
        found = {}
        for name in files:
            stem, aspect = name.split(".")[:2]
            candidates = self.identify(stem, stems)
            if len({self.formats.get(one) for one in candidates}) != 1 or self.readbacks.intersection(candidates):
                continue
            one = candidates[0]
            layout = BUFFER if one in self.buffers else layout_of(self.formats[one], aspect, one in self.presented)
            if layout:
                found[name] = layout
        return found
