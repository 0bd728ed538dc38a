"""Every default colour, by theme."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.style.colors import blend, from_hex


def _listed(text: str) -> tuple[int, ...]:
    return tuple(map(from_hex, text.split()))


# Paul Tol's discrete rainbow, which stays distinct under the common kinds of colour blindness.
_RAINBOW = _listed("882e72 5e4fa2 1965b0 5289c7 7bafde 4eb265 90c987 e5cf45 f6c141 f1932d e8601c dc050c a5170e")
_MORE = _listed(
    "7ee199 fcb490 004863 cf3651 b4bdfc 996c00 007e87 fcb4ea 2f5212 d8cf99 7e1a0a 3fdcdc 875a48 fc7e87 637551 4a3410"
)
_MORE_ON_DARK = _listed(
    "007575 b42d87 fcbdb4 6c51bd 00993f ab4800 c6f3c6 006cab b49051 bd2d3f 00abb4 e1cffc 7e9000 907599 7e6300 ab7563"
)
_GIEMSA = {"gneg": 0.0, "gpos25": 0.25, "gpos33": 0.33, "gpos50": 0.5, "gpos66": 0.66, "gpos75": 0.75}
_GIEMSA |= {"gpos100": 1.0, "gpos": 1.0, "gvar": 0.18}


def rainbow(count: int) -> tuple[int, ...]:
    return tuple(blend(_RAINBOW, np.linspace(0, 1, count)).tolist())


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
    # Further colours for categories. No two of these and the cycle's are closer than 15 in CIEDE2000.
    more: tuple[int, ...] = _MORE
    sequential: tuple[str, ...] = ("ylgnbu-9", "orrd-9", "bupu-9", "ylgn-9", "rdpu-9", "greys-9", "ylorbr-9", "blues-9")
    diverging: tuple[str, ...] = ("rdbu-11-rev", "prgn-11-rev", "brbg-11-rev", "piyg-11-rev", "puor-11-rev")
    circos_colors: bool = False  # a name that CSS and Circos share has Circos's colour

    @property
    def distinct(self) -> tuple[int, ...]:
        """Every colour for layers and categories. The cycle's grey is the last, since grey also means no category."""
        return (*self.cycle[:-1], *self.more, self.cycle[-1])

    def spread(self, count: int) -> tuple[int, ...]:
        """Colours for things that lie in a row, such as chromosomes."""
        return self.cycle[:count] if count <= len(self.cycle) else rainbow(count)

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
    more=_MORE_ON_DARK,
    sequential=("viridis", "magma", "cividis", "plasma", "ice", "copper"),
    diverging=("berlin", "vanimo", "managua", "lisbon"),
)
PALETTES = {
    "default": Palette(),
    "dark": _DARK,
    "circos": replace(Palette(), circos_colors=True, ink=from_hex("000"), sequential=Palette().sequential[:4]),
}
