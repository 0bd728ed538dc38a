"""The colour of each sector."""

from itertools import groupby

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Ints
from circspec.common.records import replace
from circspec.genome.assembly import Assembly
from circspec.ir import Rgba
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list
from circspec.style.color_pool import ColorPool
from circspec.style.colors import ColorNames, blend
from circspec.style.legend.keys import ScaleKey
from circspec.style.palettes import Palette
from circspec.style.schemes import find_scheme


class SectorColors(Struct, frozen=True):
    """The colours of a circle's sectors. Each array has an entry for each sequence of the assembly."""

    colors: Rgba  # what `color: sector` gives
    specified: Bools  # whether the user chose that colour
    order: Ints  # the place in the drawing order
    # With `color_by`: the column that the colours show, and the legend's key to them.
    field: str | None = None
    key: ScaleKey | None = None


def color_sectors(
    palette: Palette, colors: ColorNames, assembly: Assembly, shown: list[int], options: Arrangement, node: Node
) -> SectorColors:
    """`shown` lists the drawn sequences in order."""
    sequences = assembly.sequences
    by_sequence = np.full(len(sequences), palette.ideogram, np.uint32)
    specified = np.zeros(len(sequences), bool)
    for index in shown:
        # A Circos karyotype may name a colour that only its configuration defines.
        if (own := sequences[index].color) and (found := colors.find(own)) is not None:
            by_sequence[index], specified[index] = found, True
    if isinstance(options.color, dict):
        for pattern, text in options.color.items():
            if is_region(pattern, assembly):
                continue
            picked = assembly.select(pattern, node / "color" / pattern)
            by_sequence[picked], specified[picked] = colors.parse(text), True
    elif options.color is not None:
        texts = as_list(options.color)
        with (node / "color").blamed():
            is_scheme = colors.find(texts[0]) is None
            listed = find_scheme(texts[0]).pick(len(shown)) if is_scheme else [colors.parse(text) for text in texts]
        by_sequence[shown], specified[:] = np.resize(listed, len(shown)), True
    free = [index for index in shown if not specified[index]]
    if assembly.origin.unit == "amounts" and not palette.circos_colors:
        by_sequence[free] = _chord_colors(palette, assembly, free, by_sequence[specified].tolist())
    else:
        # With many sectors, each genome uses all the colours, because links mostly take the colours of one genome.
        many = len(free) > 2 * len(palette.cycle)
        for _, run in groupby(free, lambda index: sequences[index].group if many else None):
            members = list(run)
            by_sequence[members] = _automatic_colors(palette, assembly, members)
    order = np.zeros(len(sequences), np.int64)
    order[shown] = np.arange(len(shown))
    return SectorColors(by_sequence, specified, order)


def matched_colors(palette: Palette, circles: list[tuple[Assembly, SectorColors]]) -> list[SectorColors]:
    """Gives a sector that is in several circles the automatic colour that it has in the first."""
    known: dict[tuple[str | None, str], int] = {}
    found = []
    for assembly, own in circles:
        automatic = np.flatnonzero(~own.specified & (own.colors != palette.ideogram)).tolist()
        sequences = {at: each for at in automatic if not (each := assembly.sequences[at]).is_far_side}
        names = {at: (each.group, each.name) for at, each in sequences.items()}
        new = [at for at, name in names.items() if name not in known]
        colors = own.colors.copy()
        if 0 < len(new) < len(names):
            pool = ColorPool(palette)
            pool.reserve(known.values())
            colors[new] = pool.take(len(new))
        known |= {names[at]: int(colors[at]) for at in new}
        colors[list(names)] = [known[name] for name in names.values()]
        found.append(replace(own, colors=colors))
    return found


def is_region(key: str, assembly: Assembly) -> bool:
    """Says whether a key is a region. Its colour is for the sectors that show it, not for its whole sequence."""
    return ":" in key and not assembly.names.select(key)


def _chord_colors(palette: Palette, assembly: Assembly, shown: list[int], taken: list[int]) -> Rgba:
    """The sectors of a chord diagram are categories. If it has two sides, the far side is in greys."""
    pool = ColorPool(palette)
    pool.reserve(taken)
    far = np.array([assembly.sequences[index].is_far_side for index in shown], bool)
    colors = np.zeros(len(shown), np.uint32)
    colors[~far] = pool.take(int((~far).sum()))
    colors[far] = blend((palette.outline, palette.ideogram), np.linspace(0, 1, int(far.sum())))
    return colors


def _automatic_colors(palette: Palette, assembly: Assembly, shown: list[int]) -> Rgba:
    """Returns distinct colours for the sectors that are large enough to see. The rest stay neutral."""
    lengths = assembly.lengths[shown]
    large = lengths >= min(lengths.sum() / 1000, np.sort(lengths)[-min(len(lengths), len(palette.cycle))])
    colors = np.full(len(shown), palette.ideogram, np.uint32)
    colors[large] = palette.spread(int(large.sum()))
    return colors
