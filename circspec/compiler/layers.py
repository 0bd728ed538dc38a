"""The passes that take each layer from its files to its styled rows."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import polars as pl
from msgspec import Struct
from msgspec.structs import asdict

from circspec.common.columns import kept
from circspec.common.errors import Errors
from circspec.common.ranges import round_step
from circspec.common.records import replace
from circspec.compiler.language import PROPERTIES
from circspec.compiler.layer_relations import relate_layers
from circspec.compiler.page import CircleSpec, LayerSpec, Page
from circspec.data.categories import on_category_axis
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, Ledger
from circspec.data.query import LayerTables, RowNeeds
from circspec.data.rows import make_dataset
from circspec.data.transforms.base import DataContext
from circspec.data.value_titles import value_column_name
from circspec.diagnostics import Log, counted, listing
from circspec.formats.table import OPTION, WEIGHT
from circspec.genome.assembly import Assembly
from circspec.genome.selection import Selection, select
from circspec.inputs.files import Files
from circspec.layout.axis import Axis, make_axis
from circspec.lower.context import degrees
from circspec.lower.label_set import FEATURE_ROW
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list, pixels
from circspec.style.cascade import paint
from circspec.style.figure_scales import fit_scales
from circspec.style.properties import STYLE
from circspec.style.row_options import rename_row_options
from circspec.style.rules import PlacedRule, figure_rules_for
from circspec.style.scale_use import ScaleUse
from circspec.style.scales import FittedScale
from circspec.style.sector_colors import matched_colors
from circspec.style.sector_scale import with_table_colors
from circspec.style.sheet import PendingStyle, StyleSheet, resolve_style
from circspec.style.theme import Theme, resolve_theme
from circspec.tracks.base.track import Track
from circspec.tracks.text import Text

_PX_PER_BIN = 3.0


class CircleSectors(Struct, frozen=True):
    """One circle's sectors, with its theme and a first axis. The layout may still widen the gaps."""

    axis: Axis
    theme: Theme
    size: float  # of its panel, in px
    bin_size: float  # a round size that suits the circle


class LayerRows(Struct, frozen=True):
    """A layer whose rows are final, before its scales are fitted."""

    spec: LayerSpec
    selection: Selection
    style: PendingStyle
    figure_rules: list[int]  # the indexes of its panel's rules that apply to it


def choose_sectors(circle: CircleSpec, page: Page, assembly: Assembly) -> CircleSectors:
    options, node = circle.ideograms, circle.node / "ideograms"
    whole = circle.part.whole if circle.part else select(assembly, options, node)
    selection = circle.part.selection if circle.part else whole
    theme = resolve_theme(page.figure, page.colors, whole, options, node)
    panel = page.panels[circle.panel]
    theme = with_table_colors(theme, whole, panel.ideograms, panel.node / "ideograms")
    size = pixels(page.figure_of(panel).size)
    bin_size = round_step(float((selection.end - selection.start).sum()) / (2.4 * size / _PX_PER_BIN))
    return CircleSectors(make_axis(selection, options, node), theme, size, bin_size)


def share_sector_colors(circles: list[CircleSectors]) -> list[CircleSectors]:
    """Gives each sector one colour in all the circles that show it."""
    theme = circles[0].theme
    if len(circles) == 1 or theme.conventions.layers_apart:
        return circles
    colors = matched_colors(theme.palette, [(each.axis.selection.assembly, each.theme.sectors) for each in circles])
    return [replace(each, theme=replace(each.theme, sectors=own)) for each, own in zip(circles, colors, strict=True)]


def make_rows(layer: LayerSpec, tables: LayerTables, sectors: CircleSectors, page: Page, files: Files) -> LayerRows:
    """Binds the rows to the sectors, runs the steps, and matches the rules."""
    options, node, query = layer.options, layer.node, tables.query
    files.log.activity = f"processing the rows of {layer.id}"
    with node.blamed():
        _check_keys(layer, query.needs)
        selection = sectors.axis.selection
        if isinstance(options, Track):
            selection = selection.only(options.sectors, node / "sectors")
        context = _data_context(layer, tables, selection, sectors, page, files)
        if sectors.theme.conventions.fitted_legend:
            context = replace(context, value_name=query.value_name or value_column_name(tables.inputs))
        data = make_dataset(query, replace(context, inputs=options.after_sectors(node, context)))
        if not (visible := options.visible(data.rows, selection)).all():
            data = data.with_rows(data.ledger.drop(data.rows, pl.Series(~visible), "hidden"))
        data = options.before_rules(data, node)
        if query.needs.label:
            data = data.with_rows(data.rows.with_columns(label=data.column(query.needs.label, node / "label").text()))
        panel = page.panel_of(layer)
        applying = figure_rules_for(panel.rules, layer.id, data)
        figure_rules: list[PlacedRule] = [(panel.rules[at], panel.node / "rules" / at) for at in applying]
        style = _pending_style(layer, data, sectors.theme, figure_rules)
    return LayerRows(layer, selection, style, applying)


def _check_keys(layer: LayerSpec, needs: RowNeeds) -> None:
    options, node = layer.options, layer.node
    if not needs.takes_series and len(as_list(options.value)) > 1:
        hint = "give one column; histogram, heatmap, line, area, scatter, box and violin take several"
        raise (node / "value").error("bad_value", f"{options.kind} marks take one value", hint)
    for key in options.unused_keys:
        if node.has(key):
            raise (node / key).error("unknown_key", f"'{key}' has no effect on {options.kind} marks", "remove it")


def _data_context(
    layer: LayerSpec, tables: LayerTables, selection: Selection, sectors: CircleSectors, page: Page, files: Files
) -> DataContext:
    size, axis, part = sectors.size, sectors.axis, page.circles[layer.circle].part
    stretches = {SEQ: selection.seq.astype(np.int32), "start": selection.start, "end": selection.end}
    stretches["sector"] = selection.sector
    shown = pl.DataFrame(stretches | {"resolution": axis.finest() * degrees(0.5, size / 2)})
    rules = [rule for rule in page.panel_of(layer).rules if rule.tracks is None or layer.id in as_list(rule.tracks)]
    shown, visible = kept(shown, selection.active), partial(layer.options.visible, selection=selection)
    return DataContext(
        selection.assembly,
        shown,
        sectors.bin_size,
        tables.inputs,
        Ledger(files.log),
        files,
        layer.node,
        rules,
        figure_size=size,
        visible=visible,
        part=part,
        makes_links=tables.query.shape in ("links", "flows"),
    )


def _pending_style(layer: LayerSpec, data: Dataset, theme: Theme, figure_rules: list[PlacedRule]) -> PendingStyle:
    options, node, palette = layer.options, layer.node, theme.palette
    own_rules = [(rule, node / "rules" / at) for at, rule in enumerate(options.rules or ())]
    rules = own_rules + figure_rules
    # If rules highlight some rows by colour, the other rows are grey.
    rules_set_color = any("color" in rule.set for rule, _ in rules)
    color = palette.neutral if rules_set_color else palette.cycle[layer.cycle_index % len(palette.cycle)]
    defaults = options.style_defaults(data, theme, color)
    settable = [*defaults, "value", "label"] if "label" in data.rows.columns else [*defaults, "value"]
    for rule, place in own_rules:
        for name in (name for name in rule.set if name not in settable):
            message = f"'{name}' has no effect on these {options.kind} marks"
            raise (place / "set" / name).error("unknown_key", message, f"a rule here can set {listing(settable, 20)}")
    sheet = StyleSheet(
        properties={name: PROPERTIES[name] for name in defaults},
        defaults=defaults,
        specified=asdict(options) | options.style_overrides(data, theme),
        rules=rules,
        traits=options.style_traits(),
        theme=theme,
        node=node,
        title=options.name,
        cycle_index=layer.cycle_index,
        layer_id=layer.id,
    )
    if options.row_options:
        with (node / "row_options").blamed():
            data = rename_row_options(data, options.row_options, defaults)
    return resolve_style(data, sheet)


def paint_layers(page: Page, layers: list[LayerRows], errors: Errors) -> list[tuple[LayerSpec, Layer]]:
    """Fits the figure's scales and paints each layer. It skips a layer with a scale whose error is recorded."""
    fitted = fit_scales([layer.style for layer in layers], relate_layers(page), errors)
    ready = [
        layer if color is None else _with_default_color(layer, color)
        for layer, color in zip(layers, fitted.colors, strict=True)
        if all(use in fitted.scales for use in layer.style.scale_uses)
    ]
    return _with_category_axes(errors.map(lambda layer: (layer.spec, _painted(layer, fitted.scales)), ready))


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


def _painted(rows: LayerRows, scales: Mapping[ScaleUse, FittedScale]) -> Layer:
    options, node = rows.spec.options, rows.spec.node
    with node.blamed():
        data, style = paint(rows.style, scales)
        return Layer(rows.spec.id, options, node, options.after_rules(data, node), rows.selection, style)


def label_layer(spec: LayerSpec, layer: Layer, theme: Theme, log: Log) -> tuple[LayerSpec, Layer]:
    """Makes the text track that draws the `label` of another type of track."""
    rows = layer.data.rows.with_row_index(FEATURE_ROW).filter(pl.col("label").str.strip_chars() != "")
    if 0 < (blank := layer.data.rows.height - rows.height) < rows.height:
        message = f"{counted(blank, 'row')} with no label {'is' if blank == 1 else 'are'} drawn without one"
        log.note("no_label", message, (layer.node / "label").place)
    own_style = [name for name in rows.columns if name.startswith((STYLE, OPTION)) or name == "color"]
    rows = rows.drop(own_style).with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
    data = Dataset(
        rows, layer.data.assembly, Ledger(log, layer.data.ledger.places, rows.height), inputs=layer.data.inputs
    )
    labels = LayerSpec(f"{layer.id}-labels", Text(side="outside"), Node(None, layer.node.place), spec.circle)
    style = _pending_style(labels, labels.options.before_rules(data, labels.node), theme, [])
    return labels, _painted(LayerRows(labels, layer.selection, style, []), {})


def warn_of_unused_rules(page: Page, layers: list[LayerRows], log: Log) -> None:
    """A top-level rule is in every panel, and one use of it is enough."""
    used = {(page.panel_of(layer.spec).node / "rules" / at).place for layer in layers for at in layer.figure_rules}
    places = ((panel.node / "rules" / at).place for panel in page.panels for at in range(len(panel.rules)))
    for place in (place for place in places if place not in used):
        hint = "check its column names, or add 'tracks' to get an error that names the missing column"
        log.warn("unused_rule", "no layer has the columns that this rule needs", place, hint)
