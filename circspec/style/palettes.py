"""Every default colour, by theme."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.style.colors import blend, from_hex


def _listed(text: str) -> tuple[int, ...]:
    return tuple(map(from_hex, text.split()))


# Paul Tol's discrete rainbow, which stays distinct under the common kinds of colour blindness.
_RAINBOW = _listed("882e72 5e4fa2 1965b0 5289c7 7bafde 4eb265 90c987 e5cf45 f6c141 f1932d e8601c dc050c a5170e")
_GIEMSA = {"gneg": 0.0, "gpos25": 0.25, "gpos33": 0.33, "gpos50": 0.5, "gpos66": 0.66, "gpos75": 0.75}
_GIEMSA |= {"gpos100": 1.0, "gpos": 1.0, "gvar": 0.18}


class Palette(Struct, frozen=True):
    """The default colours of one theme."""

    background: int = from_hex("fff")
    ink: int = from_hex("222")
    muted: int = from_hex("666")  # ticks, axes and leaders
    grid: int = from_hex("dcdfe3")
    cell: int = from_hex("f5f6f8")
    ideogram: int = from_hex("b9c0c9")
    outline: int = from_hex("7c838c")
    neutral: int = from_hex("8d949e")  # marks that no rule picks out
    missing: int = from_hex("d9d9d9")
    centromere: int = from_hex("c8453c")
    stalk: int = from_hex("8fa5c2")
    stains: tuple[int, ...] = _listed("fcfcfc 484c52")  # palest and darkest band
    # The cycle for layers and categories. It suits colour-blind readers, after Okabe and Ito and Tol's muted set.
    cycle: tuple[int, ...] = _listed("2f76b5 d9642b 1b9e77 c06a9f e6a817 56b4e9 5b4a9e 882255 999933 777777")
    sequential: tuple[str, ...] = ("ylgnbu-9", "orrd-9", "bupu-9", "ylgn-9")
    diverging: str = "rdbu-11-rev"
    circos_colors: bool = False  # a name that CSS and Circos share has Circos's colour

    def categories(self, count: int) -> tuple[int, ...]:
        if count <= len(self.cycle):
            return self.cycle[:count]
        return tuple(blend(_RAINBOW, np.linspace(0, 1, count)).tolist())

    def stain(self, name: str) -> int | None:
        """Returns the colour of a Giemsa stain, or None if Circos's colour of that name applies."""
        if self.circos_colors:
            return None
        if name in _GIEMSA:
            return int(blend(self.stains, np.array([_GIEMSA[name]]))[0])
        return {"acen": self.centromere, "stalk": self.stalk}.get(name)


_DARK = Palette(
    background=from_hex("14171c"),
    ink=from_hex("eceff3"),
    muted=from_hex("a2aab5"),
    grid=from_hex("363c46"),
    cell=from_hex("1f242b"),
    ideogram=from_hex("5d6774"),
    outline=from_hex("8a93a0"),
    missing=from_hex("3a3f47"),
    centromere=from_hex("ee6a5f"),
    stains=_listed("c9ced6 2d323a"),
    cycle=_listed("5aa9f0 f58a4b 35c79a e393c4 f2c84b 9fdcf5 a394f0 e8657f bbcc55 bbbbbb"),
    sequential=("viridis", "magma", "cividis", "plasma"),
    diverging="berlin",
)
PALETTES = {
    "default": Palette(),
    "dark": _DARK,
    "circos": replace(Palette(), circos_colors=True, ink=from_hex("000")),
}
