"""Hands out a figure's default colours and schemes, so that none is used twice while another is free."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from circspec.common.arrays import Floats
from circspec.style.palettes import Palette, rainbow

_ALIKE = 0.1  # a distance in Oklab, below which a reader may take one colour for another
_FURTHER = 0.45
_TO_CONES = ((0.4122, 0.5363, 0.0514), (0.2119, 0.6807, 0.1074), (0.0883, 0.2817, 0.6300))
_TO_OKLAB = ((0.2105, 0.7936, -0.0041), (1.9780, -2.4286, 0.4506), (0.0259, 0.7828, -0.8087))


class ColorPool:
    """The colours and schemes of a palette, with how often the figure has used each."""

    def __init__(self, palette: Palette) -> None:
        self._palette = palette
        self._colors = palette.distinct
        # A fraction is for a colour that is unused but looks like a used one, or is not in the cycle.
        self._uses = [0.0 if color in palette.cycle[:-1] else _FURTHER for color in self._colors]
        self._reserved: set[int] = set()  # not yet in `_uses`
        self._schemes: Counter[str] = Counter()

    def reserve(self, colors: Iterable[int]) -> None:
        """Notes colours that mean something already. Those that look like them are handed out late."""
        self._reserved.update(color | 0xFF for color in colors if color & 0xFF)

    def take(self, count: int) -> list[int]:
        """Returns colours that differ from each other, and are the least used."""
        if count > len(self._colors):
            return list(rainbow(count))
        if self._reserved:
            apart = _oklab(self._colors)[:, None] - _oklab(list(self._reserved))
            likeness = 1 - np.linalg.norm(apart, axis=2).min(axis=1) / _ALIKE
            self._uses, self._reserved = np.maximum(self._uses, likeness.round(2)).tolist(), set()
        chosen = sorted(range(len(self._colors)), key=self._uses.__getitem__)[:count]
        for at in chosen:
            self._uses[at] = int(self._uses[at]) + 1
        return [self._colors[at] for at in chosen]

    def reserve_scheme(self, name: str) -> None:
        self._schemes[_family(name)] += 1

    def take_scheme(self, diverging: bool) -> str:
        names = self._palette.diverging if diverging else self._palette.sequential
        name = min(names, key=lambda each: self._schemes[_family(each)])
        self.reserve_scheme(name)
        return name


def _family(scheme: str) -> str:
    """`RdBu_r` and `rdbu-11-div` have the same colours."""
    return scheme.lower().removesuffix("_r").partition("-")[0]


def _oklab(colors: Iterable[int]) -> Floats:
    """Converts to Björn Ottosson's Oklab, in which equal distances look about equal."""
    channels = np.array([list(color.to_bytes(4)[:3]) for color in colors]) / 255
    linear = np.where(channels > 0.04045, ((channels + 0.055) / 1.055) ** 2.4, channels / 12.92)
    return np.cbrt(linear @ np.transpose(_TO_CONES)) @ np.transpose(_TO_OKLAB)
