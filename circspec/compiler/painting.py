"""Fits the figure's scales, and gives each layer's rows their style."""

from collections.abc import Mapping
from typing import cast

from circspec.common.errors import Errors
from circspec.common.grouping import connected
from circspec.common.records import replace
from circspec.compiler.layer_relations import relate_layers
from circspec.compiler.layers import LayerRows
from circspec.compiler.page import LayerSpec, Page
from circspec.compiler.value_sharing import deciding, range_groups, value_layers
from circspec.data.categories import on_category_axis
from circspec.lower.layer import Layer
from circspec.style.cascade import paint
from circspec.style.figure_scales import fit_scales
from circspec.style.scale_use import ScaleUse
from circspec.style.scales import FittedScale
from circspec.tracks.base.layer_type import LayerType


def paint_layers(page: Page, layers: list[LayerRows], errors: Errors) -> list[tuple[LayerSpec, Layer]]:
    """Fits the figure's scales and paints each layer. It skips a layer with a scale whose error is recorded."""
    layers = _with_shared_scale_kinds(page, layers)
    fitted = fit_scales([layer.style for layer in layers], relate_layers(page), errors)
    ready = [
        layer if color is None else _with_default_color(layer, color)
        for layer, color in zip(layers, fitted.colors, strict=True)
        if all(use in fitted.scales for use in layer.style.scale_uses)
    ]
    return _with_category_axes(page, errors.map(lambda layer: (layer.spec, painted(layer, fitted.scales)), ready))


def _with_shared_scale_kinds(page: Page, layers: list[LayerRows]) -> list[LayerRows]:
    """Gives a track the `scale` of the range that it shares, since that decides which rows it can draw."""
    specs = {
        each.spec.id: replace(each.spec, options=cast(LayerType, replace(each.options, scale=kind)))
        for group in range_groups(page)
        for each in group
        if (kind := deciding(group, "scale").options.scale) != each.options.scale
    }
    return [replace(layer, spec=specs.get(layer.spec.id, layer.spec)) for layer in layers]


def _with_category_axes(page: Page, layers: list[tuple[LayerSpec, Layer]]) -> list[tuple[LayerSpec, Layer]]:
    """Tracks that share an axis get one list of categories, and so does the same track in all panels."""
    partners, relations = {each.spec.id: each.partner for each in value_layers(page)}, relate_layers(page)
    own = [layer for _, layer in layers if layer.data.categories]
    lists: dict[str, list[str]] = {}
    for group in connected([each.id, partners.get(each.id) or each.id, relations[each.id].identity] for each in own):
        names = list(dict.fromkeys(name for at in group for name in own[at].data.categories))
        lists |= {own[at].id: names for at in group}

    def numbered(spec: LayerSpec, layer: Layer) -> Layer:
        with (spec.node / "value").blamed("limit"):
            return replace(layer, data=on_category_axis(layer.data, lists[layer.id]))

    return [(spec, numbered(spec, layer) if layer.data.categories else layer) for spec, layer in layers]


def _with_default_color(layer: LayerRows, color: int) -> LayerRows:
    style, sheet = layer.style, layer.style.sheet
    if color == sheet.defaults["color"]:
        return layer
    defaults = layer.spec.options.style_defaults(style.data, sheet.theme, color)
    return replace(layer, style=replace(style, sheet=replace(sheet, defaults=defaults)))


def painted(rows: LayerRows, scales: Mapping[ScaleUse, FittedScale]) -> Layer:
    options, node = rows.spec.options, rows.spec.node
    with node.blamed():
        data, style = paint(rows.style, scales)
        return Layer(rows.spec.id, options, node, options.after_rules(data, node), rows.selection, style)
