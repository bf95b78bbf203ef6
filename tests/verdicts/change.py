"""Decides whether a fault changed a resource enough to count, with no help from vkrepro's comparison."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from texels import Layout

LEAST_TEXELS = 16
LEAST_STEP = 8 / 255 - 1e-9
BLOCK_TEXELS = 256


def ordinary_float(word: bytes) -> float | None:
    number: float = struct.unpack("<f", word)[0]
    return number if number == 0 or 1e-20 < abs(number) < 1e20 else None


def gap(one: float, other: float) -> float:
    if math.isnan(one) != math.isnan(other):
        return math.inf
    return 0 if one == other or math.isnan(one) else abs(one - other)


@dataclass
class Contents:
    """A resource after an honest replay."""

    layout: Layout
    honest: bytes
    disturbed: list[bytes]
    """The same after replays in which undefined bytes had other values."""

    @cached_property
    def full_scale(self) -> float:
        """What 255 codes stand for: 1, the largest float, or the range of depth."""
        if self.layout.kind == "normalized":
            return 1
        size = self.layout.size
        starts = range(0, len(self.honest) - size + 1, size)
        texels = {self.honest[at : at + size] for at in starts if self.is_defined(at)}
        if self.layout.kind == "buffer":
            return max((abs(ordinary_float(word) or 0) for word in texels), default=0) or 1
        values = [value for texel in texels for value in self.layout.decode(texel) if math.isfinite(value)] or [0]
        return (max(values) - min(values) if self.layout.kind == "depth" else max(map(abs, values))) or 1

    def is_defined(self, at: int) -> bool:
        end = at + self.layout.size
        return all(other[at:end] == self.honest[at:end] for other in self.disturbed)

    def changed_texels(self, faulty: bytes) -> Iterator[tuple[bytes, bytes]]:
        size = self.layout.size
        block, end = size * BLOCK_TEXELS, len(faulty) - size + 1
        for start in range(0, end, block):
            if faulty[start : start + block] != self.honest[start : start + block]:
                for at in range(start, min(start + block, end), size):
                    before, after = self.honest[at : at + size], faulty[at : at + size]
                    if before != after and self.is_defined(at):
                        yield before, after

    def distance(self, before: bytes, after: bytes) -> float | None:
        """None where the two are integers."""
        if self.layout.kind == "integer":
            return None
        if self.layout.kind == "buffer":
            one, other = ordinary_float(before), ordinary_float(after)
            return None if one is None or other is None else abs(one - other)
        return max(map(gap, self.layout.decode(before), self.layout.decode(after)))

    def is_spoiled_in(self, faulty: bytes) -> bool:
        if len(faulty) != len(self.honest):
            return False
        moved = 0
        for before, after in self.changed_texels(faulty):
            distance = self.distance(before, after)
            if distance is None:
                return True
            moved += distance >= LEAST_STEP * self.full_scale
            if moved == LEAST_TEXELS:
                return True
        return False
