"""Colour schemes by name: Circos's Brewer lists, and everything in the cmap package."""

from functools import cache

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import BadValueError, nearest
from circspec.style.colors import blend, brewer

_CONTRAST = 75  # in the channel that differs most
_BREWER_KINDS = {"seq": "sequential", "div": "diverging", "qual": "qualitative"}


class Scheme(Struct, frozen=True):
    """A list of colours, which is sequential, diverging, qualitative or of another kind in cmap."""

    colors: tuple[int, ...]
    kind: str
    stepped: bool = False  # numbers get exactly these colours, with no blending

    def pick(self, count: int) -> list[int]:
        if self.kind == "qualitative" or count == len(self.colors):
            return [self.colors[index % len(self.colors)] for index in range(count)]
        # The palest end of a sequential scheme is too close to the page for a category.
        first = 0.15 if self.kind == "sequential" else 0
        return blend(self.colors, np.linspace(first, 1, count) if count > 1 else np.array([0.75])).tolist()

    def visible_on(self, background: int) -> "Scheme":
        """Removes the end of a smooth sequential scheme that is too close to the background colour."""
        if self.kind != "sequential" or self.stepped:
            return self
        fine = blend(self.colors, np.linspace(0, 1, 255)).tolist()
        page = np.array(list(background.to_bytes(4)[:3]))
        clear = [at for at, color in enumerate(fine) if np.abs(list(color.to_bytes(4)[:3]) - page).max() >= _CONTRAST]
        return replace(self, colors=tuple(fine[clear[0] : clear[-1] + 1])) if clear else self


@cache
def find_scheme(name: str) -> Scheme:
    if listed := brewer(name.lower()):
        return Scheme(listed[0], _BREWER_KINDS[listed[1]], stepped=True)
    import cmap  # only here, since most figures need none of it

    catalog, base = cmap.Catalog(), name.removesuffix("_r")
    try:
        found = cmap.Colormap(catalog.resolve(base))
    except (KeyError, ValueError):
        close = nearest(base, sorted(catalog.short_keys()), 0.7)
        hint = f"did you mean '{close}'?" if close else "try viridis, Blues, RdBu_r, Set2 or spectral-9-div"
        raise BadValueError(f"'{name}' is not a colour scheme", hint) from None
    qualitative = found.category == "qualitative"
    channels = found.color_stops.color_array if qualitative else found(np.linspace(0, 1, 255), N=255)
    colors = tuple(int.from_bytes(bytes(row)) for row in np.rint(channels * 255).astype(int).tolist())
    return Scheme(colors if base == name else colors[::-1], found.category or "sequential", stepped=qualitative)
