"""Decodes the texels of a Vulkan format, from its name."""

import re
import struct
from collections.abc import Callable
from dataclasses import dataclass

Values = tuple[float, ...]


@dataclass(frozen=True)
class Layout:
    size: int
    kind: str
    """`normalized`, `float`, `depth` or `integer`."""
    decode: Callable[[bytes], Values]


def small_float(bits: int, width: int) -> float:
    """An unsigned float of 10 or 11 bits is a half float that lacks the sign and the last digits."""
    return float(struct.unpack("<e", struct.pack("<H", bits << (15 - width)))[0])


def fields(widths: list[int], numeric: str) -> Callable[[bytes], Values]:
    """`widths` starts at the lowest bits."""

    def value(bits: int, width: int) -> float:
        if numeric == "UFLOAT":
            return small_float(bits, width)
        if numeric == "SNORM":
            return (bits - (bits >> (width - 1) << width)) / ((1 << (width - 1)) - 1)
        return bits / ((1 << width) - 1)

    places = [(sum(widths[:at]), width) for at, width in enumerate(widths)]

    def decode(texel: bytes) -> Values:
        whole = int.from_bytes(texel, "little")
        return tuple(value(whole >> shift & ((1 << width) - 1), width) for shift, width in places)

    return decode


def layout_of(format_name: str, aspect: str, opaque: bool) -> Layout | None:
    """None for a format that has no plain texels. `opaque` leaves out alpha, as a window does."""
    name = format_name.removeprefix("VK_FORMAT_")
    if aspect == "stencil" or name == "S8_UINT":
        return Layout(1, "integer", tuple)
    if name.startswith("D32"):
        return Layout(4, "depth", struct.Struct("<f").unpack)
    if depth := re.match(r"(?:X8_)?D(16|24)", name):
        return Layout(2 if depth[1] == "16" else 4, "depth", fields([int(depth[1])], "UNORM"))
    color = re.fullmatch(r"((?:[RGBA]\d+)+)_(UNORM|SNORM|SRGB|UINT|SINT|SFLOAT|UFLOAT)(_PACK\d+)?", name)
    if not color:
        return None
    channels = re.findall(r"([RGBA])(\d+)", color[1])[:: -1 if color[3] else 1]
    widths, numeric = [int(width) for _, width in channels], color[2]
    size = sum(widths) // 8
    if numeric.endswith("INT"):
        return Layout(size, "integer", tuple)
    if numeric == "SFLOAT":
        return Layout(size, "float", struct.Struct("<" + {16: "e", 32: "f", 64: "d"}[widths[0]] * len(widths)).unpack)
    if opaque and channels[-1][0] == "A":
        widths.pop()
    return Layout(size, "float" if numeric == "UFLOAT" else "normalized", fields(widths, numeric))
