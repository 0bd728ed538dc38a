"""Which tracks of a circle have one value range, as far as the spec says."""

from typing import NamedTuple

from circspec.common.grouping import connected
from circspec.compiler.page import LayerSpec, Page
from circspec.spec.option_types import as_list
from circspec.spec.track_options import ValueTrackOptions


class ValueLayer(NamedTuple):
    """A track with a value axis, and the id of the one whose range it takes."""

    spec: LayerSpec
    options: ValueTrackOptions
    partner: str | None


def value_layers(page: Page) -> list[ValueLayer]:
    found: list[ValueLayer] = []
    for circle in range(len(page.circles)):
        layers = [each for each in page.layers if each.circle == circle]
        valued = [each.id for each in layers if isinstance(each.options, ValueTrackOptions)]
        for at, layer in enumerate(layers):
            if isinstance(options := layer.options, ValueTrackOptions):
                wanted = _wanted(options, [each.id for each in layers[:at]])
                found.append(ValueLayer(layer, options, next((own for own in wanted if own in valued), None)))
    return found


def _wanted(options: ValueTrackOptions, earlier: list[str]) -> list[str]:
    """Returns the tracks whose range it would take, the best first."""
    if isinstance(options.share_scale, str):
        return [options.share_scale]
    if isinstance(options.overlay, bool):
        host = earlier[-1:] if options.overlay else []
    else:
        host = [own for own in earlier if own in as_list(options.overlay)][:1]
    if options.share_scale:
        return host + earlier[::-1]
    return host if options.shares_overlay_scale else []


def range_groups(page: Page) -> list[list[ValueLayer]]:
    """In each group, the first track that specifies a key decides it."""
    layers = value_layers(page)
    ties = ([each.spec.id, each.partner or each.spec.id] for each in layers)
    return [[layers[at] for at in group] for group in connected(ties)]


def deciding(group: list[ValueLayer], key: str) -> ValueLayer:
    return next((each for each in group if getattr(each.options, key) is not None), group[0])
