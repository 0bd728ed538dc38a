"""The last style pass: each row's style, from its layer's keys and the fitted scales.

From the weakest to the strongest: defaults, the layer's keys, the row's own options, rules.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Sides
from circspec.common.columns import evaluate, with_columns
from circspec.common.ranges import Range
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SERIES
from circspec.data.query import names_in
from circspec.data.transforms.rowwise import retitled
from circspec.data.value_titles import in_print
from circspec.diagnostics import counted, listing
from circspec.ir import NO_COLOR
from circspec.style.legend.keys import ColorBar, KeySource, LegendEntry, ScaleKey, Swatches, literal
from circspec.style.legend.samples import commonest
from circspec.style.properties import COLOR, GRADIENT_END, STYLE, styled, varies
from circspec.style.row_options import row_styles
from circspec.style.scale_use import ScaleUse, category_texts
from circspec.style.scales import FittedScale, clamped_sides
from circspec.style.sheet import Assignment, Constant, MatchedRule, PendingStyle, StyleSheet

_DEEPEST_STYLE = 64  # the number of assignments that are collected before they are computed
_LARGEST = 1e307
SCALED = "_scaled_color"  # the colour that the layer's colour bar gave a row, before options and rules
OFF_SCALE = "_off_scale"  # -1 or 1 where a value is below or above the range of one of the layer's scales


class LayerStyle(Struct, frozen=True):
    """The style of a layer as a whole, with its legend keys."""

    keys: tuple[ScaleKey, ...] = ()
    color: int | None = None  # the layer's one colour, where it has one
    uses_sector_colors: bool = False
    value_colors: FittedScale | None = None  # where the layer's colour is a colour bar over `value`
    dash: str | None = None  # of its lines, if they all have the same


def paint(pending: PendingStyle, scales: Mapping[ScaleUse, FittedScale]) -> tuple[Dataset, LayerStyle]:
    """Returns the rows with a column for each property and without the hidden rows, and the layer's style."""
    data, sheet = pending.data, pending.sheet
    painter = _Painter(data, sheet, scales)
    for name, kind in sheet.properties.items():
        painter.assign(name, kind.literal(sheet.defaults[name]))
    for matched in (matched for matched in pending.rules if _asks_for_outline(matched, sheet)):
        painter.assign("stroke", COLOR.literal(sheet.theme.palette.ink), matched.rows)
    for assignment in pending.assignments:
        painter.apply(assignment, None)
    has_color_key = sheet.specified.get("color") is not None
    color = _constants(pending.assignments).get("color") if has_color_key else sheet.defaults["color"]
    for name, values in row_styles(data, sheet.properties, sheet.traits.legend_mark != "line", sheet.theme):
        painter.assign(name, values, values.is_not_null())
        if name == "color" and len(values) and not values.has_nulls():
            # No row has the layer's colour, so the legend must not show it.
            color = None if varies(values) else values[0]
            painter.keys = [key for key in painter.keys if key not in painter.color_keys]
    for matched in pending.rules:
        for assignment in matched.assignments:
            painter.apply(assignment, matched.rows)
        if matched.rule.legend is not None:
            entry = painter.rule_entry(matched.rule.legend, matched, color)
            painter.offer(Swatches(sheet.title, (entry,), KeySource(is_rules=True)))

    rows = painter.painted()
    if not rows[STYLE + "show"].all():
        rows = data.ledger.drop(rows, ~styled("show"), "hidden_by_rule")
    if sheet.theme.conventions.fitted_legend:
        seen = (each for each in painter.missing if each.color and (rows[STYLE + "color"] == each.color).any())
        painter.keys += [Swatches(None, (entry,)) for entry in seen]
    dash = _constants(pending.assignments).get("dash") if sheet.traits.legend_mark == "line" else None
    keys = tuple(_with_layer_style(key, color, dash, sheet, painter.shared_entries) for key in painter.keys)
    keys = tuple(_with_outlines(key, _constants(pending.assignments).get("stroke"), sheet) for key in keys)
    data = _in_scale_order(data.with_rows(rows), pending, scales)
    return data, LayerStyle(keys, color, painter.uses_sector_colors, painter.value_colors, dash)


def _asks_for_outline(rule: MatchedRule, sheet: StyleSheet) -> bool:
    """Whether a rule styles an outline that the marks lack by default. They then get one, as from the layer's keys."""
    names = {
        each.name for each in rule.assignments if not (isinstance(each.source, Constant) and not each.source.value)
    }
    is_bare = sheet.defaults.get("stroke") == NO_COLOR and sheet.theme.conventions.rules_add_outlines
    return is_bare and bool(names & {"stroke_width", "dash"})


def _with_outlines(key: ScaleKey, stroke: int | None, sheet: StyleSheet) -> ScaleKey:
    """A sample in the colour of the page shows only by the outline that its marks have."""
    if stroke is None or not isinstance(key, Swatches):
        return key
    page = sheet.theme.palette.background
    entries = (replace(each, stroke=each.stroke or stroke) if each.color == page else each for each in key.entries)
    return replace(key, entries=tuple(entries))


def _in_scale_order(data: Dataset, pending: PendingStyle, scales: Mapping[ScaleUse, FittedScale]) -> Dataset:
    """Puts series that are a column's categories in the order of the legend, which other layers may share."""
    use = next((use for use in pending.scale_uses if use.series and use.origin.is_named), None)
    if use is None or not scales[use].categories:
        return data
    own = set(data.series)
    names = tuple(name for name in scales[use].categories if name in own)
    if names == data.series:
        return data
    places = pl.Series(data.series).cast(pl.Enum(names)).to_physical().cast(pl.Int32)
    return replace(data, rows=with_columns(data.rows, places.gather(data.rows[SERIES]).alias(SERIES)), series=names)


def _constants(assignments: list[Assignment]) -> dict[str, Any]:
    return {each.name: each.source.value for each in assignments if isinstance(each.source, Constant)}


class _Painter:
    """Applies one layer's assignments in order, and collects their legend keys."""

    def __init__(self, data: Dataset, sheet: StyleSheet, scales: Mapping[ScaleUse, FittedScale]) -> None:
        self.data, self.sheet, self.scales = data, sheet, scales
        self.rows = data.rows
        self.styles: dict[str, pl.Expr] = {}  # all are computed in one query, at the end
        self.depth = 0
        self.keys: list[ScaleKey] = []
        self.color_keys: list[ScaleKey] = []  # those of the layer's own colour scale
        self.uses_sector_colors = False
        self.value_colors: FittedScale | None = None
        self.clamped: dict[str, Sides] = {}  # by property
        self.shared_entries: set[LegendEntry] = set()  # which must look the same in every layer's key
        self.missing: list[LegendEntry] = []  # for rows that a colour bar cannot show

    def painted(self) -> pl.DataFrame:
        columns: list[pl.Expr | pl.Series] = [style.alias(STYLE + name) for name, style in self.styles.items()]
        if self.clamped:
            columns.append(pl.Series(OFF_SCALE, reduce(lambda one, other: one | other, self.clamped.values())))
        return with_columns(self.rows, *columns)

    def assign(self, name: str, values: pl.Expr | pl.Series, where: pl.Series | None = None) -> None:
        column = pl.lit(values) if isinstance(values, pl.Series) else values
        self.styles[name] = column if where is None else pl.when(where).then(column).otherwise(self.styles[name])
        if where is not None and name in self.clamped:
            self.clamped[name][where.fill_null(False).to_numpy()] = 0
        self.depth += 1
        if self.depth % _DEEPEST_STYLE == 0:
            self.rows, self.styles = self.painted(), {own: styled(own) for own in self.styles}
        if name == "color" and where is not None and GRADIENT_END in self.styles:
            self.assign(GRADIENT_END, COLOR.literal(None), where)

    def apply(self, assignment: Assignment, where: pl.Series | None) -> None:
        name, source = assignment.name, assignment.source
        if isinstance(source, Constant):
            source = self.sheet.properties[name].literal(source.value)
        elif isinstance(source, ScaleUse):
            with assignment.node.blamed():
                source = self._scaled(source, where)
        self.assign(name, pl.coalesce(source, self.styles[name]) if isinstance(source, pl.Series) else source, where)
        if isinstance(assignment.source, ScaleUse):
            self._note_clamped(assignment.source, where)
        self.uses_sector_colors |= assignment.from_sectors
        if assignment.gradient_end is not None:
            if GRADIENT_END not in self.styles:
                self.assign(GRADIENT_END, COLOR.literal(None))
            self.assign(GRADIENT_END, assignment.gradient_end, where)

    def offer(self, key: ScaleKey) -> None:
        """Adds a legend key. Swatches with the same title become one block."""
        if key in self.keys:
            return
        for at, other in enumerate(self.keys):
            if isinstance(key, Swatches) and isinstance(other, Swatches) and key.title == other.title:
                self.keys[at] = replace(other, entries=tuple(dict.fromkeys(other.entries + key.entries)))
                return
        is_repeat = any(other.title == key.title for other in self.keys)
        self.keys.append(
            replace(key, title=None) if is_repeat and not self.sheet.theme.conventions.fitted_legend else key
        )

    def rule_entry(self, label: str, rule: MatchedRule, layer_color: int | None) -> LegendEntry:
        """Returns the sample of a rule that was just applied, in colours that its rows really have."""
        sheet, style = self.sheet, _constants(rule.assignments)
        if _asks_for_outline(rule, sheet) and sheet.specified.get("stroke") is None:
            style = {"stroke": sheet.theme.palette.ink} | style
        entry = LegendEntry.showing(label, style)
        if entry.color is not None or not sheet.theme.conventions.fitted_legend:
            return entry
        colors = commonest(evaluate(self.rows, self.styles["color"]).filter(rule.rows))
        if not any(each.name == "color" for each in rule.assignments) and layer_color in (None, *colors):
            return entry
        return replace(entry, color=colors[0]) if len(colors) == 1 else replace(entry, colors=tuple(colors))

    def _note_repeats(self, key: ScaleKey, use: ScaleUse) -> None:
        """Categories that the spec maps by name are meant to look alike."""
        if not isinstance(key, Swatches) or isinstance(use.options.range, dict):
            return
        alike: dict[LegendEntry, list[str]] = {}
        for entry in key.entries:
            alike.setdefault(replace(entry, label="", from_data=False), []).append(entry.label)
        if labels := next((own for own in alike.values() if len(own) > 1), None):
            share = f"{len(key.entries):,} legend entries share {counted(len(alike), 'value')} of '{use.name}'"
            message = f"{share}, so these look the same: {listing(labels)}"
            hint = "give a longer 'range', or show the field with another property too"
            self.data.ledger.log.note("repeated_style", message, use.node.place, hint)

    def _note_clamped(self, use: ScaleUse, where: pl.Series | None) -> None:
        if span := self.scales[use].clamps_to:
            sides = clamped_sides(use.values, span)
        elif use.values.dtype.is_float() and where is None and use.values.is_infinite().any():
            sides = clamped_sides(use.values, Range(-_LARGEST, _LARGEST))
        else:
            return
        own = self.clamped.setdefault(use.name, np.zeros(self.rows.height, np.int8))
        own[slice(None) if use.rows is None else use.rows.fill_null(False).to_numpy()] = sides

    def _scaled(self, use: ScaleUse, where: pl.Series | None) -> pl.Series:
        scale = self.scales[use]
        mapped = scale.apply(use.values)
        if use.rows is not None:
            mapped = mapped.gather(evaluate(self.rows, pl.when(use.rows).then(use.rows.cum_sum() - 1)))
        is_layer_color = use.name == "color" and where is None
        if is_layer_color and use.field == "value" and isinstance(scale.key, ColorBar):
            self.rows, self.value_colors = with_columns(self.rows, mapped.alias(SCALED)), scale
        if scale.key is not None and use.options.legend and len(use.values):
            self.offer(self._titled(self._key(scale.key, use, scale.shared), use, scale.shared, is_layer_color))
            self._note_repeats(scale.key, scale.shared or use)
            # Only a heat map draws a row that has no value.
            if scale.missing and use.name == "color" and (use.color_range or "value" not in names_in(use.field)):
                self.missing.append(scale.missing)
            if is_layer_color:
                self.color_keys.append(self.keys[-1])
        return mapped

    def _key(self, key: ScaleKey, use: ScaleUse, shared: ScaleUse | None) -> ScaleKey:
        if not isinstance(key, Swatches):
            return key
        if shared is None:
            # A hidden series keeps its place and its colour, but needs no entry.
            is_narrowed = use.series and use.rows is not None and not use.theme.conventions.layers_apart
            absent = set(use.series) - set(category_texts(use.values.unique())) if is_narrowed else ()
            return replace(key, entries=tuple(entry for entry in key.entries if entry.label not in absent))
        entries = tuple(replace(entry, mark=shared.mark) for entry in key.entries)
        self.shared_entries.update(entries)
        return replace(key, entries=entries)

    def _titled(self, key: ScaleKey, use: ScaleUse, shared: ScaleUse | None, is_layer_color: bool) -> ScaleKey:
        title = shared.options.title if shared and use.options.title is None else use.options.title
        field = self._field_title(use, shared) if title is None else title
        if title is None:
            is_bar, is_fitted = isinstance(key, ColorBar), self.sheet.theme.conventions.fitted_legend
            # The layer's name stands in for a field that has none, and heads a list that only this layer has.
            by_field = is_bar and (field if is_fitted else use.field) != "value"
            title = field if shared or ((self.keys or by_field) and field) else self.sheet.title or field
        return replace(key, title=title, source=KeySource(field, use.field == "value", colors_all_rows=is_layer_color))

    def _field_title(self, use: ScaleUse, shared: ScaleUse | None) -> str | None:
        name = {"series": None, "value": self.data.value_name or "value"}.get(use.field, use.field)
        name = shared.origin.title if shared else name
        if shared and name == self.sheet.title:
            return name
        if name and self.sheet.theme.conventions.fitted_legend and name not in self.rows.columns:
            name = in_print(name if use.field == "value" else retitled(name, self.data.value_name))
        return name and literal(name)


def _with_layer_style(
    key: ScaleKey, color: int | None, dash: str | None, sheet: StyleSheet, shared: set[LegendEntry]
) -> ScaleKey:
    """Entries take the layer's mark, and its colour, shape and dashes where they have none of their own."""
    if not isinstance(key, Swatches):
        return key
    shape = sheet.specified.get("shape")
    layer_shape = sheet.properties["shape"].parse(shape, sheet.theme) if isinstance(shape, str) else None
    entries = (
        entry
        if entry in shared
        else replace(
            entry,
            mark=sheet.traits.legend_mark,
            color=color if entry.color is None else entry.color,
            has_layer_color=entry.color is None and sheet.theme.conventions.fitted_legend,
            shape=layer_shape if entry.shape is None else entry.shape,
            dash=entry.dash or dash,
        )
        for entry in key.entries
    )
    return replace(key, entries=tuple(entries))
