"""Takes each layer from its tables to its final rows, with their rules matched."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import polars as pl
from msgspec import Struct
from msgspec.structs import asdict

from circspec.common.columns import kept
from circspec.common.records import replace
from circspec.compiler.language import PROPERTIES
from circspec.compiler.page import LayerSpec, Page
from circspec.compiler.sectors import CircleSectors
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, Ledger
from circspec.data.query import LayerTables, RowNeeds
from circspec.data.rows import make_dataset
from circspec.data.transforms.base import DataContext
from circspec.data.value_titles import value_column_name
from circspec.diagnostics import Log, Place, listing
from circspec.genome.selection import Selection
from circspec.inputs.files import Files
from circspec.lower.context import degrees
from circspec.spec.option_types import as_list
from circspec.style.row_options import rename_row_options
from circspec.style.rules import PlacedRule, figure_rules_for
from circspec.style.sheet import PendingStyle, StyleSheet, resolve_style
from circspec.style.theme import Theme
from circspec.tracks.base.track import Track


class LayerRows(Struct, frozen=True):
    """A layer whose rows are final, before its scales are fitted."""

    spec: LayerSpec
    selection: Selection
    style: PendingStyle
    figure_rules: list[int]  # the indexes of its panel's rules that apply to it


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
        style = pending_style(layer, data, sectors.theme, figure_rules)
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


def pending_style(layer: LayerSpec, data: Dataset, theme: Theme, figure_rules: list[PlacedRule]) -> PendingStyle:
    options, node, palette = layer.options, layer.node, theme.palette
    own_rules = [(rule, node / "rules" / at) for at, rule in enumerate(options.rules or ())]
    # If rules highlight some rows by colour, the other rows are grey.
    rules_set_color = any("color" in rule.set for rule, _ in own_rules + figure_rules)
    color = palette.neutral if rules_set_color else palette.cycle[layer.cycle_index % len(palette.cycle)]
    defaults = options.style_defaults(data, theme, color)
    settable = _settable(defaults, data)
    for rule, place in own_rules:
        for name in (name for name in rule.set if name not in settable):
            message = f"'{name}' has no effect on these {options.kind} marks"
            raise (place / "set" / name).error("unknown_key", message, f"a rule here can set {listing(settable, 20)}")
    rules = own_rules
    for rule, place in figure_rules:
        # The legend must not explain a rule that changes none of these marks.
        is_idle = bool(rule.set) and rule.set.keys().isdisjoint(settable) and theme.conventions.fitted_legend
        rules.append((replace(rule, legend=None) if is_idle else rule, place))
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


def _settable(properties: Iterable[str], data: Dataset) -> list[str]:
    return [*properties, "value", "label"] if "label" in data.rows.columns else [*properties, "value"]


def warn_of_unused_rules(page: Page, layers: list[LayerRows], log: Log) -> None:
    """A top-level rule is in every panel, and one use of it is enough."""
    settable: dict[Place | None, dict[str, None]] = {}  # by rule: what the layers that it applies to have
    for layer in layers:
        own = dict.fromkeys(_settable(layer.style.sheet.properties, layer.style.data))
        for at in layer.figure_rules:
            settable.setdefault((page.panel_of(layer.spec).node / "rules" / at).place, {}).update(own)
    for rule, node in (
        (rule, panel.node / "rules" / at) for panel in page.panels for at, rule in enumerate(panel.rules)
    ):
        if (names := settable.get(node.place)) is None:
            hint = "check its column names, or add 'tracks' to get an error that names the missing column"
            log.warn("unused_rule", "no layer has the columns that this rule needs", node.place, hint)
            continue
        for name in (name for name in rule.set if name not in names):
            message = f"'{name}' has no effect on the marks that this rule applies to"
            log.note("no_effect", message, (node / "set" / name).place, f"it can set {listing(names, 20)}")
