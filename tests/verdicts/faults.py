"""Chooses the faults to try on a trace. The program's name is the seed."""

import random
from dataclasses import dataclass
from itertools import zip_longest

from bench import Variables

# How many values of TEST_DRIVER_VALUE are tried on one call.
SAMPLER_STATES, PUSHED_WORDS, SHADER_CONSTANTS = 3, 12, 16
GOLDEN_SECTION = 0.6180339887


@dataclass(frozen=True)
class Fault:
    name: str
    nth: int
    value: int

    def __str__(self) -> str:
        return f"{self.name}-{self.nth}-{self.value}"

    def variables(self) -> Variables:
        # For dropped work, a value would choose commands by their first argument.
        value = {} if self.name.startswith("drop-") else {"TEST_DRIVER_VALUE": str(self.value)}
        return {"TEST_DRIVER_FAULT": self.name, "TEST_DRIVER_NTH": str(self.nth)} | value


def spread(name: str, calls: int, values: int, most: int, dice: random.Random) -> list[Fault]:
    """However few of these are taken from the front, they lie all over the frame."""
    start = dice.random()
    places = [int((start + step * GOLDEN_SECTION) % 1 * calls) + 1 for step in range(most if calls else 0)]
    return list(dict.fromkeys(Fault(name, nth, dice.randrange(values)) for nth in places))


def candidates(seed: str, call_counts: dict[str, int], most: int) -> list[Fault]:
    """The kinds take turns, and draws get two."""

    def calls(prefix: str) -> int:
        return sum(count for call, count in call_counts.items() if call.startswith(prefix))

    dice = random.Random(seed)
    draws = spread("drop-draw", calls("vkCmdDraw"), 1, most, dice)
    kinds = [
        draws[::2],
        spread("drop-dispatch", calls("vkCmdDispatch"), 1, most, dice),
        spread("wrong-sampler", calls("vkCreateSampler"), SAMPLER_STATES, most, dice),
        spread("wrong-constant", call_counts.get("vkCmdPushConstants", 0), PUSHED_WORDS, most, dice),
        spread("wrong-shader-constant", calls("vkCreateShaderModule"), SHADER_CONSTANTS, most, dice),
        draws[1::2],
    ]
    return [fault for turn in zip_longest(*kinds) for fault in turn if fault][:most]
