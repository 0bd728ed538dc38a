"""Converts numbers to fractions of a range and back, and picks round numbers for ticks."""

import math
from typing import Any

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.records import replace

_LARGEST = 1e300  # so that the width of a range is finite
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Range(Struct, frozen=True):
    """A range of numbers on a linear, log, symlog or square-root scale."""

    low: float
    high: float
    kind: str = "linear"
    padding: float = 0.0  # a fraction of the range, added at each end

    def fraction(self, values: Floats | float) -> Floats:
        """Returns 0 at the padded low end, 1 at the padded high end, and NaN if the scale cannot show a value."""
        low, high = self._ends()
        with np.errstate(over="ignore"):
            return (_forward(self.kind, values) - low) / (high - low)

    def value(self, fraction: Floats | float) -> Floats:
        low, high = self._ends()
        return _backward(self.kind, low + fraction * (high - low))

    def _ends(self) -> tuple[float, float]:
        low, high = float(_forward(self.kind, self.low)), float(_forward(self.kind, self.high))
        room = (high - low) * self.padding
        return low - room, max(high + room, math.nextafter(low, math.inf))

    def ticks(self, count: float) -> list[float]:
        """Returns about `count` round values inside the range, and never fewer than two."""
        if self.kind in ("log", "symlog") and len(decades := self._decades(count)) > 1:
            return decades
        for more in (1, 1.5, 2, 3, 5):
            step = round_step((self.high - self.low) / (count * more))
            found = multiples(step, self.low, self.high)
            if len(found) > 1:
                return found
        return [self.low, self.high]

    def _decades(self, count: float) -> list[float]:
        largest = max(abs(self.low), abs(self.high))
        first = math.ceil(math.log10(self.low) - 1e-9) if self.kind == "log" else 0
        exponents = range(first, math.floor(math.log10(largest) + 1e-9) + 1)
        powers = [float(f"1e{exponent}") for exponent in exponents[:: max(1, round(len(exponents) / (count + 1)))]]
        candidates = powers if self.kind == "log" else [*(-power for power in reversed(powers)), 0.0, *powers]
        return [value for value in candidates if self.low <= value <= self.high]


def fitted(low: float | None, high: float | None, extent: tuple[float, float] | None, kind: str, nice: bool) -> Range:
    """Returns a range with the specified ends, and any others from the data's extent. It is never empty."""
    least, most = extent or ((1.0, 10.0) if kind == "log" else (0.0, 1.0))
    bottom = max(least if low is None else low, -_LARGEST)
    top = min(most if high is None else high, _LARGEST)
    if top - bottom <= max(abs(top) * 1e-12, 1e-300):
        bottom, top = _widened(top if high is not None else bottom, kind, low is not None, high is not None)
    found = Range(bottom, top, kind)
    if not nice:
        return found
    rounded = _rounded(found)
    return replace(found, low=rounded.low if low is None else bottom, high=rounded.high if high is None else top)


def _widened(value: float, kind: str, low_specified: bool, high_specified: bool) -> tuple[float, float]:
    room = abs(value) if abs(value) > 1e-300 else 1.0
    below, above = (value / 10, value * 10) if kind == "log" else (value - room, value + room)
    if value == 0 and not high_specified:
        return 0.0, 1.0
    return (
        value if low_specified and not high_specified else below,
        value if high_specified and not low_specified else above,
    )


def _rounded(found: Range) -> Range:
    if found.kind == "log":
        low_step, high_step = (10.0 ** math.floor(math.log10(end)) for end in (found.low, found.high))
        if found.high / found.low > 30:
            return Range(low_step or found.low, high_step * (10 if found.high > high_step else 1))
    else:
        low_step = high_step = round_step((found.high - found.low) / 8)
    low = _clean(math.floor(found.low / low_step + 1e-9) * low_step)
    return Range(min(low, found.low), max(_clean(math.ceil(found.high / high_step - 1e-9) * high_step), found.high))


def round_step(least: float) -> float:
    """Returns the smallest step of 1, 2 or 5 times a power of ten that is at least `least`."""
    exponent = math.floor(math.log10(max(least, 1e-305)))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{exponent}")) >= least * (1 - 1e-9))


def multiples(step: float, low: float, high: float) -> list[float]:
    return [_clean(n * step) for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def tick_text(value: float) -> str:
    """Returns a short label for an axis or a legend: 0.25, 1500, 20k, 3M, 10⁻⁸."""
    size = abs(value)
    if size >= 1e12 or 0 < size < 1e-3:
        digits, exponent = f"{value:.2e}".split("e")
        digits = digits.rstrip("0").rstrip(".")
        text = {"1": "", "-1": "-"}.get(digits, f"{digits}×") + "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    else:
        unit, suffix = next(
            (pair for pair in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if size >= max(pair[0], 1e4)), (1, "")
        )
        text = f"{value / unit + 0.0:.6g}{suffix}"
    return text.replace("-", "−")


def _clean(value: float) -> float:
    return float(f"{value:.15g}") + 0.0


def _forward(kind: str, values: Any) -> Floats:
    with np.errstate(all="ignore"):
        if kind == "log":
            return np.log10(np.where(values > 0, values, np.nan))
        if kind == "sqrt":
            return np.sign(values) * np.sqrt(np.abs(values))
        return np.sign(values) * np.log10(1 + np.abs(values)) if kind == "symlog" else np.asarray(values, float)


def _backward(kind: str, values: Any) -> Floats:
    with np.errstate(all="ignore"):
        if kind == "log":
            return np.power(10.0, values)
        if kind == "sqrt":
            return np.sign(values) * np.square(values)
        return np.sign(values) * (np.power(10.0, np.abs(values)) - 1) if kind == "symlog" else np.asarray(values, float)
