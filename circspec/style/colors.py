"""Parses colour text to 0xRRGGBBAA.

The names and values in colors.json are those of CSS, of Circos (Martin Krzywinski), of the UCSC Genome Browser and
of ColorBrewer (Cynthia Brewer), gathered by scripts/make_style_tables.py.
"""

import colorsys
import json
import math
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Bools, Floats
from circspec.diagnostics import BadValueError, nearest
from circspec.ir import NO_COLOR, Rgba

_HEX = re.compile(r"#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")
_CHANNELS = re.compile(r"(rgba?|hsla?|hsv|)\s*[(\[]?\s*([\d.%\s,/]+?)\s*[)\]]?")
_TRANSLUCENT = re.compile(r"(.+)(_a\d{1,3})")
_BREWER = re.compile(r"([a-z0-9]+)-(\d+)(?:-(seq|div|qual))?(-rev)?(?:-(\d+))?")
_SHADE = re.compile(r"(hue|gr[ae]y)(\d{1,3})")
_BARE_HEX = re.compile(r"(hex\(\s*)?([0-9a-f]{6})(?(1)\s*\))")
_LCH = re.compile(r"lch\(\s*(\d+\.?\d*)\s*,\s*(\d+\.?\d*)\s*,\s*(\d+\.?\d*)\s*\)")
_DARK, _MIDDLE, _PALE = 100, 110, 170  # of `lightness`
_HINT = "write a CSS or Circos name, '#rrggbb', or R,G,B"


@cache
def _tables() -> dict[str, dict[str, str]]:
    return json.loads((Path(__file__).parent / "colors.json").read_bytes())


def from_hex(digits: str) -> int:
    digits = digits if len(digits) > 4 else "".join(digit * 2 for digit in digits)
    return int(digits.ljust(8, "f"), 16)


def brewer(name: str) -> tuple[tuple[int, ...], str] | None:
    """Returns the colours and the kind of a Brewer list with a Circos name, such as `spectral-9-div-rev`."""
    match = _BREWER.fullmatch(name)
    for kind in ([match[3]] if match[3] else ["seq", "div", "qual"]) if match and not match[5] else ():
        assert match
        if listed := _tables()["brewer"].get(f"{match[1]}-{match[2]}-{kind}"):
            return tuple(map(from_hex, listed.split()))[:: -1 if match[4] else 1], kind
    return None


def known_names() -> list[str]:
    """Circos's names for single colours."""
    brewed = (f"{name}-{at + 1}" for name, listed in _tables()["brewer"].items() for at in range(len(listed.split())))
    return [*_tables()["circos"], *brewed, *(f"hue{hue:03}" for hue in range(361))]


class ColorNames(Struct, frozen=True):
    """The colour names of one figure."""

    own: Mapping[str, str] = field(default_factory=dict)
    circos_first: bool = False

    def parse(self, text: str) -> int:
        found = self.find(text)
        if found is None:
            if re.fullmatch(r"[0-9a-fA-F]{6}", text):
                raise BadValueError(f"'{text}' is not a colour", f"did you mean '#{text}'?", color=text)
            close = nearest(text, [*self.own, *_tables()["css"], *_tables()["circos"]], 0.7)
            raise BadValueError(f"'{text}' is not a colour", f"did you mean '{close}'?" if close else _HINT, color=text)
        return found

    def find(self, text: str) -> int | None:
        name = text.strip().lower()
        if (key := next((key for key in self.own if key.lower() == name), None)) is not None:
            # Without its own name, so that `red: red_a2` works and a cycle ends.
            others = {other: value for other, value in self.own.items() if other != key}
            return ColorNames(others, self.circos_first).find(self.own[key])
        if match := _TRANSLUCENT.fullmatch(name):
            base, opacity = self.find(match[1]), self._opacity(match[2])
            return None if base is None or opacity is None else int(faded(base, opacity))
        for table in ("circos", "css") if self.circos_first else ("css", "circos"):
            if name in _tables()[table]:
                return from_hex(_tables()[table][name])
        found = _parse_notation(name)
        return as_circos_spells(name) if found is None and self.circos_first else found

    def _opacity(self, suffix: str) -> float | None:
        """Returns the opacity for `_a0` to `_a5`. A suffix that names one of the user's colours gives its opacity."""
        if suffix in self.own:
            own = _parse_notation(self.own[suffix].lower())
            return None if own is None else (own & 0xFF) / 255
        step = int(suffix[2:])
        return 1 - step / 6 if step <= 5 else None


def _parse_notation(name: str) -> int | None:
    if name in ("none", "transparent", "undef"):
        return NO_COLOR
    if match := _HEX.fullmatch(name):
        return from_hex(match[1])
    if (match := _BREWER.fullmatch(name)) and match[5] and (listed := brewer(name.rpartition("-")[0])):
        return listed[0][int(match[5]) - 1] if 1 <= int(match[5]) <= len(listed[0]) else None
    if match := _SHADE.fullmatch(name):
        level = int(match[2])
        return _packed(*colorsys.hsv_to_rgb(level / 360, 1, 1)) if match[1] == "hue" else _packed(*[level / 100] * 3)
    match = _CHANNELS.fullmatch(name) if len(name) < 100 else None
    return _from_channels(match[1][:3], re.split(r"[\s,/]+", match[2])) if match else None


def as_circos_spells(name: str) -> int | None:
    """Parses the forms that only Circos has: `ff8800`, `hex(ff8800)` and `lch(60,80,50)`."""
    if match := _BARE_HEX.fullmatch(name):
        return from_hex(match[2])
    match = _LCH.fullmatch(name)
    return _from_lch(*(min(float(each), 1000) for each in match.groups())) if match else None


def _from_lch(lightness: float, chroma: float, hue: float) -> int | None:
    """Converts CIE LCh(ab) under D65 to sRGB."""
    middle = (lightness + 16) / 116
    bent = middle + chroma * np.array([math.cos(math.radians(hue)) / 500, 0, -math.sin(math.radians(hue)) / 200])
    xyz = np.where(bent > 6 / 29, bent**3, (bent - 4 / 29) * 108 / 841) * (0.95047, 1, 1.08883)
    matrix = np.array([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]])
    linear = np.clip(matrix @ xyz, 0, 1)
    fractions = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return _packed(*fractions.tolist())


def _from_channels(model: str, parts: list[str]) -> int | None:
    if len(parts) not in (3, 4) or not all(re.fullmatch(r"(\d+\.?\d*|\.\d+)%?", part) for part in parts):
        return None
    wholes = (360, 1, 1, 1) if model.startswith("h") else (255, 255, 255, 1)
    fractions = [
        float(part.rstrip("%")) / (100 if "%" in part else whole) for part, whole in zip(parts, wholes, strict=False)
    ]
    first, second, third, alpha = [*fractions, 1.0][:4]
    alpha = alpha if alpha <= 1 else alpha / 255
    if max(first, second, third) > 1:
        return None
    if model == "hsl":
        return _packed(*colorsys.hls_to_rgb(first, third, second), alpha)
    return _packed(*(colorsys.hsv_to_rgb(first, second, third) if model == "hsv" else (first, second, third)), alpha)


def _packed(red: float, green: float, blue: float, alpha: float = 1.0) -> int | None:
    channels = [round(fraction * 255) for fraction in (red, green, blue, alpha)]
    return int.from_bytes(bytes(channels)) if max(channels) <= 255 else None


def faded(color: int | Rgba, opacity: float | Floats) -> Rgba:
    packed = np.asarray(color, np.uint32)
    alpha = np.rint((packed & 0xFF) * np.clip(opacity, 0, 1)).astype(np.uint32)
    return (packed & np.uint32(0xFFFFFF00)) | alpha


def blend(stops: tuple[int, ...], fractions: Floats) -> Rgba:
    """Returns the colours at these fractions of the way through evenly spaced stops."""
    places = np.linspace(0, 1, len(stops))
    packed = np.zeros(len(fractions), np.uint32)
    for shift in (24, 16, 8, 0):
        channel = np.interp(fractions, places, [(stop >> shift) & 0xFF for stop in stops])
        packed |= np.rint(channel).astype(np.uint32) << np.uint32(shift)
    return packed


def lightness(color: int | Rgba) -> Floats:
    """Returns how light colours look, from 0 to 255, whatever their opacity."""
    packed = np.asarray(color, np.uint32)
    red, green, blue = ((packed >> shift) & 0xFF for shift in (24, 16, 8))
    return 0.299 * red + 0.587 * green + 0.114 * blue


def needs_white(fill: Rgba, background: int) -> Bools:
    """Returns on which fills, as they look over the background, white stands out more than black."""
    alpha = (np.asarray(fill, np.uint32) & 0xFF) / 255
    return lightness(fill) * alpha + lightness(background) * (1 - alpha) < _MIDDLE


def darkened_if_pale(color: int | Rgba) -> Rgba:
    """Returns colours that can be seen as thin lines on white."""
    packed = np.asarray(color, np.uint32)
    halved = ((packed >> 1) & np.uint32(0x7F7F7F00)) | (packed & np.uint32(0xFF))
    return np.where(lightness(packed) > _PALE, halved, packed)


def is_dark(color: int) -> bool:
    return color & 0xFF > 127 and bool(lightness(color) < _DARK)
