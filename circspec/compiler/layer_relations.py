"""How the layers of a page are related, which decides the colours and scales that they have in common."""

from collections import Counter
from collections.abc import Hashable, Iterator

from circspec.common.grouping import connected
from circspec.compiler.page import LayerSpec, Page
from circspec.style.scale_sharing import Relations


def relate_layers(page: Page) -> dict[str, Relations]:
    """Returns each layer's relations, by its id."""
    identities = {at: number for number, group in enumerate(connected(_likenesses(page))) for at in group}
    ranged = {layer.id: ends for layer in page.layers if (ends := layer.options.style_traits().color_range)}
    found, latest = {}, dict[int, str]()
    for at, layer in enumerate(page.layers):
        partner = None
        if layer.id in ranged:
            share, panel = ranged[layer.id].share, page.circles[layer.circle].panel
            partner = latest.get(panel) if share is True else share or None
            latest[panel] = layer.id
            if partner is not None and partner not in ranged:
                node = layer.node / "share_scale"
                hint = "name a heat map, or give both tracks the same 'min' and 'max'"
                raise node.error("bad_value", f"'{node.text}' is not a heat map", hint)
        found[layer.id] = Relations(identities[at], partner)
    return found


def _likenesses(page: Page) -> Iterator[list[Hashable]]:
    """Yields keys for each layer. Layers of different panels that have a key in common are the same layer."""
    seen: Counter[Hashable] = Counter()
    for layer in page.layers:
        panel = page.circles[layer.circle].panel
        keys = [layer.node.place, _description(layer)] if len(page.panels) > 1 else []
        seen.update((panel, key) for key in keys)
        yield [(key, seen[panel, key]) for key in keys]


def _description(layer: LayerSpec) -> Hashable:
    options = layer.options
    return options.id or (options.kind, options.name, repr(options.value), repr(options.transform))
