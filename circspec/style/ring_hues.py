"""A hue for each ring of a comparison of genomes, as readers know it from BRIG."""

from collections.abc import Mapping

import numpy as np

from circspec.common.records import replace
from circspec.spec.style import ColorScale
from circspec.style.colors import blend
from circspec.style.palettes import rainbow
from circspec.style.scale_sharing import Relations, SharedScale
from circspec.style.scale_use import has_own_outputs

_FEWEST_RINGS = 3
_PALEST = 0.22  # of the way from the page's colour to the hue, so that the weakest hit is not taken for a gap


def with_ring_hues(shared: SharedScale, relations: Mapping[str, Relations]) -> list[SharedScale]:
    """Splits the default scale of several named heat maps of `identity` into one for each, all with its range."""
    merged = shared.merged
    scale = merged.options
    if not isinstance(scale, ColorScale) or has_own_outputs(merged) or scale.mid is not None:
        return [shared]
    is_comparison = merged.origin.name == "identity" and all(
        use.color_range and use.origin.layer_name for use in shared.uses
    )
    rings = [relations[use.origin.layer_id].identity for use in shared.uses]
    distinct = list(dict.fromkeys(rings))
    if not (is_comparison and shared.kind != "category" and len(distinct) >= _FEWEST_RINGS):
        return [shared]
    found = []
    for ring, hue in zip(distinct, rainbow(len(distinct)), strict=True):
        ends = blend((merged.theme.palette.background | 0xFF, hue), np.array([_PALEST, 1.0]))
        options = replace(scale, range=[f"#{color >> 8:06x}" for color in ends.tolist()])
        uses = [use for use, own in zip(shared.uses, rings, strict=True) if own == ring]
        found.append(SharedScale(uses, replace(merged, options=options), shared.kind))
    return found
