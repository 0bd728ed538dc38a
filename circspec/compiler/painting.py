"""Fits the figure's scales, and gives each layer's rows their style."""

from collections.abc import Mapping

from circspec.common.errors import Errors
from circspec.common.records import replace
from circspec.compiler.layer_relations import relate_layers
from circspec.compiler.layers import LayerRows
from circspec.compiler.page import LayerSpec, Page
from circspec.data.categories import on_category_axis
from circspec.lower.layer import Layer
from circspec.style.cascade import paint
from circspec.style.figure_scales import fit_scales
from circspec.style.scale_use import ScaleUse
from circspec.style.scales import FittedScale


def paint_layers(page: Page, layers: list[LayerRows], errors: Errors) -> list[tuple[LayerSpec, Layer]]:
    """Fits the figure's scales and paints each layer. It skips a layer with a scale whose error is recorded."""
    fitted = fit_scales([layer.style for layer in layers], relate_layers(page), errors)
    ready = [
        layer if color is None else _with_default_color(layer, color)
        for layer, color in zip(layers, fitted.colors, strict=True)
        if all(use in fitted.scales for use in layer.style.scale_uses)
    ]
    return _with_category_axes(errors.map(lambda layer: (layer.spec, painted(layer, fitted.scales)), ready))


def _with_category_axes(layers: list[tuple[LayerSpec, Layer]]) -> list[tuple[LayerSpec, Layer]]:
    """The layers that have one text as their `value` get one list of categories, in all panels."""
    lists: dict[str, dict[str, None]] = {}
    for spec, layer in layers:
        lists.setdefault(repr(spec.options.value), {}).update(dict.fromkeys(layer.data.categories))

    def numbered(spec: LayerSpec, layer: Layer) -> Layer:
        with (spec.node / "value").blamed("limit"):
            return replace(layer, data=on_category_axis(layer.data, list(lists[repr(spec.options.value)])))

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
