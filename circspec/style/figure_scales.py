"""Fits every scale of a figure, and gives a colour to each layer that has none."""

from collections.abc import Iterator, Mapping

import numpy as np
from msgspec import Struct

from circspec.common.errors import Errors
from circspec.spec.style import ColorScale
from circspec.style.color_pool import ColorPool
from circspec.style.legend.keys import Swatches
from circspec.style.ring_hues import with_ring_hues
from circspec.style.scale_sharing import Relations, SharedScale, share_scales
from circspec.style.scale_use import ScaleUse, has_own_outputs
from circspec.style.scales import FittedScale, fit_scale, known_set
from circspec.style.sheet import Constant, PendingStyle


class FigureScales(Struct, frozen=True):
    """What the layers of a figure are painted with."""

    scales: dict[ScaleUse, FittedScale]  # without those that could not be fitted, whose errors are recorded
    colors: list[int | None]  # for each layer; None if it keeps the default that it has


def fit_scales(layers: list[PendingStyle], relations: Mapping[str, Relations], errors: Errors) -> FigureScales:
    """`relations` has an entry for each layer's id."""
    if not layers:
        return FigureScales({}, [])
    theme = layers[0].sheet.theme
    pool = ColorPool(theme.palette)
    pool.reserve(color for layer in layers for color in _chosen_colors(layer))
    pool.reserve(theme.sectors.colors.tolist() if isinstance(theme.sectors.key, Swatches) else ())
    shared = share_scales([use for layer in layers for use in layer.scale_uses], relations)
    shared = [each for whole in shared for each in with_ring_hues(whole, relations)]
    waiting = {use: each for each in shared for use in each.uses}
    scales: dict[ScaleUse, FittedScale] = {}

    def fit(each: SharedScale) -> None:
        for use in each.uses:
            del waiting[use]
        with each.merged.node.blamed():
            scales.update(dict.fromkeys(each.uses, fit_scale(each, pool)))

    # The scales that have no choice of colours go first, and the rest take theirs in the order of the layers.
    errors.map(fit, [each for each in shared if _has_fixed_colors(each)])
    identities = [relations[layer.sheet.layer_id].identity for layer in layers]
    by_identity: dict[int, int] = {}
    for layer, identity in zip(layers, identities, strict=True):
        if layer.needs_color and identity not in by_identity and not theme.conventions.layers_apart:
            (by_identity[identity],) = pool.take(1)
        errors.map(fit, list(dict.fromkeys(waiting[use] for use in layer.scale_uses if use in waiting)))
    colors = [
        by_identity.get(own) if layer.needs_color else None for layer, own in zip(layers, identities, strict=True)
    ]
    return FigureScales(scales, colors)


def _has_fixed_colors(shared: SharedScale) -> bool:
    use = shared.merged
    is_known = shared.kind == "category" and known_set(use) is not None
    return isinstance(use.options, ColorScale) and (shared.kind == "identity" or has_own_outputs(use) or is_known)


def _chosen_colors(layer: PendingStyle) -> Iterator[int]:
    """Yields the colours that the spec gives to a layer's marks, and those that they take from the sectors."""
    theme = layer.sheet.theme
    for each in layer.every_assignment:
        if each.name == "color" and isinstance(each.source, Constant):
            yield each.source.value
        elif each.from_sectors:
            colors = np.unique(theme.sectors.colors).tolist()
            # A rainbow of chromosomes has every hue, so nothing could be kept away from it.
            yield from (color for color in colors if color in theme.palette.distinct or len(colors) <= 12)
