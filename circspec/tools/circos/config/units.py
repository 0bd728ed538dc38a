"""Circos's units and `dims()`: `r` is a fraction, `p` is px, `u` is `chromosomes_units` and `b` is bases."""

import math
import re
from typing import Any, NamedTuple

from msgspec import Struct

from circspec.spec.option_types import MAX_LENGTH
from circspec.tools.circos.config.settings import leading_number
from circspec.tools.circos.perl import Evaluator, as_number, as_text
from circspec.tools.circos.remarks import UntranslatableError, specified

FONT_SCALE = 1.3  # px of font size for each unit of `label_size`
CAPITALS = 0.93  # px of a capital letter's height for each unit of `label_size`
UNSEEN = 0.05  # px: the most that rounding may move anything

_MEASURE = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([rpub]|[kmgt]b?)\b", re.IGNORECASE)
_DIMS = re.compile(r"dims\(([^()]*)\)")
_DEPTHS = {"radius": 0, "radius_outer": 0, "radius_middle": 0.5, "radius_inner": 1}


class Radius(NamedTuple):
    """A radius as a fraction of the ideogram's outer radius, plus an offset in px."""

    fraction: float
    px: float

    def moved(self, px: float) -> "Radius":
        return Radius(self.fraction, self.px + px)


class Units(Struct, frozen=True):
    """Converts Circos's sizes to px or bases, for one configuration."""

    unit: float  # bases in a `u`
    image: float = 0  # these three are px
    radius: float = 1
    thickness: float = 0
    uneven: bool = False  # some ideograms have radii of their own

    def bases(self, text: str) -> float:
        return self.amount(text, 1)

    def amount(self, text: str, whole: float) -> float:
        """Evaluates an expression in which `1r` is `whole`."""
        return self._sum(text, self.radius, whole)

    def at(self, text: str) -> Radius:
        """Evaluates a radius. Trying it with two ideogram radii separates its relative part from its px."""
        near, far = (self._sum(text, self.radius * times, None) for times in (1, 2))
        fraction = round((far - near) / self.radius, 9)
        return Radius(fraction, near - fraction * self.radius)

    def px(self, radius: Radius) -> float:
        """Returns a radius in px, on an ideogram that has the default radius."""
        return radius.fraction * self.radius + radius.px

    def written(self, radius: Radius) -> Any:
        """Returns a radius in the form that a spec uses."""
        if self.uneven and round(radius.px, 1):
            return specified(share=self.fraction(radius.fraction) or None, px=round(radius.px, 1))
        return self.fraction(min(max(self.px(radius) / self.radius, 0), 10))

    def fraction(self, of_radius: float) -> float:
        """Rounds a fraction of the radius to the digits that can be seen."""
        return shortest(of_radius, UNSEEN / self.radius)

    @property
    def unseen_angle(self) -> float:
        """The angle in degrees that moves nothing on the page by a visible distance."""
        return math.degrees(UNSEEN / max(self.image, self.radius))

    def _sum(self, text: str, radius: float, whole: float | None) -> float:
        def dimension(match: re.Match[str]) -> str:
            owner, _, name = match[1].replace(" ", "").partition(",")
            if owner == "image" and name in ("radius", "width", "height"):
                return as_text(self.image * (1 if name == "radius" else 2))
            if owner != "ideogram" or (name not in _DEPTHS and name != "thickness"):
                raise UntranslatableError(f"{match[0]} cannot be translated")
            return as_text(radius - _DEPTHS[name] * self.thickness if name in _DEPTHS else self.thickness)

        def measure(match: re.Match[str]) -> str:
            size, unit = float(match[1]), match[2][0].lower()
            # Below 1, `r` is a fraction of the ideogram's inner radius.
            edge = radius - self.thickness if size < 1 else radius
            of = edge if whole is None else whole
            return as_text(size * {"r": of, "u": self.unit, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}.get(unit, 1))

        source = _MEASURE.sub(measure, _DIMS.sub(dimension, text))
        if re.search(r"[^-+*/().\d\se]", source) and not re.search(r"\w\(", source):
            raise UntranslatableError(f"'{text[:40]}' is not a size", hint="write it as 0.8r, 20p or 1r+20p")
        return as_number(Evaluator().run(source))


def length(text: str) -> float:
    """Reads the size of a stroke, a glyph or a font in px. The `p` is optional."""
    return px(leading_number(text))


def px(size: float) -> float:
    return round(min(max(size, 0), MAX_LENGTH), 2)


def derived_px(size: float) -> float:
    """Works like `px`, for a size that was computed. A size that the author wrote keeps another digit."""
    return shortest(px(size), UNSEEN) if size >= 1 else px(size)


def shortest(number: float, tolerance: float) -> float:
    """Returns the number with the fewest decimals that is within the tolerance."""
    rounded = (round(number, digits) for digits in range(15))
    return next((each for each in rounded if abs(each - number) <= tolerance * (1 + 1e-9)), number)


def position(bases: float) -> float | str:
    """Writes a position with a unit where that is shorter, such as `25Mb` for 25000000."""
    unit = next((pair for pair in ((1e6, "Mb"), (1e3, "kb")) if bases >= pair[0] and bases % (pair[0] / 10) == 0), None)
    return f"{as_text(bases / unit[0])}{unit[1]}" if unit else float(as_text(bases))
