"""Writes the operators that set a colour, a gradient or an opacity."""

import numpy as np

from circspec.backends.markup import number
from circspec.backends.pdf.objects import UNITS_PER_PX, Objects
from circspec.common.arrays import Bools, Ints
from circspec.ir import Gradient

_SHARES = [number(level / 255, 3) for level in range(256)]
# An ink is a colour, or this plus the index of a gradient.
_FIRST_GRADIENT = 1 << 32
_BLEND = "/Bounds[0.15 0.85]/Encode[0 1 0 1 0 1]"  # each end keeps its own colour for a while, as in the SVG
_EVERYWHERE = 10**7


class Inks:
    """The colours and gradients of one page."""

    def __init__(self, objects: Objects, matrix: str) -> None:
        self._objects = objects
        self.matrix = matrix  # from the current coordinates to the page's, since a pattern ignores `cm`
        self._gradients: list[tuple[str, int, int]] = []  # the line, and the colours at its ends
        self._functions: dict[tuple[str, str], str] = {}

    def with_gradients(self, colors: Ints, gradient: Gradient) -> Ints:
        """Returns the ink of each element. It stays a plain colour where the gradient's ends are alike."""
        line = np.rint(np.column_stack([gradient.x0, gradient.y0, gradient.x1, gradient.y1]) * UNITS_PER_PX)
        changes = colors != gradient.color
        has_length = (line[:, :2] != line[:, 2:]).any(axis=1)
        inks = np.where(has_length, colors, gradient.color.astype(np.int64))
        own = np.flatnonzero(changes & has_length)
        inks[own] = _FIRST_GRADIENT + len(self._gradients) + np.arange(len(own))
        lines = (" ".join(map(str, ends)) for ends in line[own].astype(np.int64).tolist())
        self._gradients += zip(lines, colors[own].tolist(), gradient.color[own].tolist(), strict=True)
        return inks

    def setting(self, ink: int, stroking: bool) -> str:
        """Returns the operators that make `ink` the paint of fills or of strokes."""
        opacity_key, color_operator, space, pattern = (
            ("CA", "RG", "CS", "SCN") if stroking else ("ca", "rg", "cs", "scn")
        )
        if ink < _FIRST_GRADIENT:
            return f"{_rgb(ink)} {color_operator} {self._state(f'/{opacity_key} {_SHARES[ink & 0xFF]}/SMask/None')}"
        line, start, end = self._gradients[ink - _FIRST_GRADIENT]
        shading = self._shading(line, "DeviceRGB", _rgb(start), _rgb(end))
        reference = self._objects.add(f"<</PatternType 2/Matrix[{self.matrix}]/Shading {shading}>>")
        if (start ^ end) & 0xFF:
            opacity = f"/{opacity_key} 1/SMask {self._fading(line, start & 0xFF, end & 0xFF)}"
        else:
            opacity = f"/{opacity_key} {_SHARES[start & 0xFF]}/SMask/None"
        return f"/Pattern {space} {self._objects.name('Pattern', reference)} {pattern} {self._state(opacity)}"

    def opacity(self, share: float) -> str:
        return self._state(f"/ca {number(share, 3)}/SMask/None")

    def _state(self, entries: str) -> str:
        return f"{self._objects.name('ExtGState', f'<<{entries}>>')} gs"

    def _shading(self, line: str, space: str, start: str, end: str) -> str:
        if (start, end) not in self._functions:
            parts = ((start, start), (start, end), (end, end))
            functions = "".join(f"<</FunctionType 2/Domain[0 1]/N 1/C0[{a}]/C1[{b}]>>" for a, b in parts)
            self._functions[start, end] = self._objects.add(
                f"<</FunctionType 3/Domain[0 1]/Functions[{functions}]{_BLEND}>>"
            )
        function = self._functions[start, end]
        return f"<</ShadingType 2/ColorSpace/{space}/Coords[{line}]/Extend[true true]/Function {function}>>"

    def _fading(self, line: str, start: int, end: int) -> str:
        """A shading has no opacity of its own, so a grey one serves as a mask."""
        shading = self._shading(line, "DeviceGray", _SHARES[start], _SHARES[end])
        box = f"/BBox[-{_EVERYWHERE} -{_EVERYWHERE} {_EVERYWHERE} {_EVERYWHERE}]"
        entries = f"/Subtype/Form{box}/Group<</S/Transparency/CS/DeviceGray>>/Resources<</Shading<</S {shading}>>>>"
        return f"<</S/Luminosity/G {self._objects.add_stream(b'/S sh', entries)}>>"


def is_plain_and_opaque(inks: Ints) -> Bools:
    return (inks < _FIRST_GRADIENT) & (inks & 0xFF == 0xFF)


def is_visible(inks: Ints) -> Bools:
    return (inks >= _FIRST_GRADIENT) | (inks & 0xFF > 0)


def _rgb(color: int) -> str:
    return f"{_SHARES[color >> 24]} {_SHARES[color >> 16 & 0xFF]} {_SHARES[color >> 8 & 0xFF]}"
