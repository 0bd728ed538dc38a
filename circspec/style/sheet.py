"""The first style pass: what sets each property of a layer, and which scales that needs. Nothing is painted yet."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.columns import evaluate, repeated
from circspec.common.records import replace
from circspec.data.categories import in_table_order
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, SEQ2, SERIES
from circspec.data.query import names_in
from circspec.diagnostics import BadValueError
from circspec.spec.nodes import Node
from circspec.spec.style import AnyScale, ColorScale, Computed, Rule
from circspec.style.legend.keys import LegendMark
from circspec.style.properties import COLOR, Property
from circspec.style.row_options import row_styles
from circspec.style.rules import PlacedRule, match_rules, source_of
from circspec.style.scale_use import ColorRange, FieldOrigin, ScaleUse, category_texts
from circspec.style.schemes import find_scheme
from circspec.style.theme import Theme

SECTOR_WORDS = {"sector": SEQ, "source": SEQ, "gradient": SEQ, "target": SEQ2}


class StyleTraits(Struct, frozen=True):
    """What a type of layer tells the style passes."""

    legend_mark: LegendMark = "box"
    thin: bool = False  # the marks are too fine to see in a colour close to the page's
    # What the layer takes a default from, so that it differs from the others.
    color_cycle: Literal["colors", "schemes"] | None = "colors"
    color_range: ColorRange | None = None
    missing_label: str = "NA"  # in the legend, for rows with no value
    spec_field: str | None = None  # a column whose texts the spec wrote


class StyleSheet(Struct, frozen=True):
    """Everything that decides one layer's style, apart from its rows."""

    properties: Mapping[str, Property]  # every property that the layer has
    defaults: Mapping[str, Any]  # for each of them, parsed
    specified: Mapping[str, Any]  # the layer's own keys
    rules: list[PlacedRule]
    traits: StyleTraits
    theme: Theme
    node: Node
    title: str | None
    cycle_index: int
    layer_id: str


class Constant(NamedTuple):
    """A property's value that is the same for every row."""

    value: Any  # parsed


class Assignment(Struct, frozen=True):
    """One key of the layer or of a rule, which sets a property."""

    name: str
    source: Constant | pl.Expr | pl.Series | ScaleUse  # a Series may have nulls, which change nothing
    node: Node
    from_sectors: bool = False  # it takes the sectors' colours
    gradient_end: pl.Expr | None = None


class MatchedRule(Struct, frozen=True):
    """A rule, with the rows that it matches and the properties that it sets."""

    rule: Rule
    rows: pl.Series  # whether it matches each row
    assignments: list[Assignment]


class PendingStyle(Struct, frozen=True):
    """A layer's rows with its keys and rules resolved. It can be painted once its scales are fitted."""

    data: Dataset
    sheet: StyleSheet
    assignments: list[Assignment]  # from the layer's own keys
    rules: list[MatchedRule]

    @property
    def every_assignment(self) -> list[Assignment]:
        return [*self.assignments, *(each for rule in self.rules for each in rule.assignments)]

    @property
    def scale_uses(self) -> list[ScaleUse]:
        return [each.source for each in self.every_assignment if isinstance(each.source, ScaleUse)]

    @property
    def needs_color(self) -> bool:
        """Whether its marks take the next free colour. If rules colour some rows, the others are grey."""
        return self.sheet.traits.color_cycle == "colors" and all(each.name != "color" for each in self.every_assignment)


def resolve_style(data: Dataset, sheet: StyleSheet) -> PendingStyle:
    data, matches = match_rules(data, sheet.rules)

    def assignments(values: Mapping[str, Any], node: Node, where: pl.Series | None) -> list[Assignment]:
        found = []
        for name, value in values.items():
            if value is not None and name in sheet.properties:
                with (node / name).blamed():
                    found.append(_assignment(name, value, node / name, where, data, sheet))
        return found

    own = assignments({name: sheet.specified.get(name) for name in sheet.properties}, sheet.node, None)
    rules = [
        MatchedRule(rule, matched, assignments(rule.set, node / "set", matched))
        for (rule, node), matched in zip(sheet.rules, matches, strict=True)
    ]
    pending = PendingStyle(data, sheet, own, rules)
    if sheet.theme.conventions.layers_apart or not pending.scale_uses or (shown := _shown(pending)).all():
        return pending
    rules = [replace(rule, assignments=_only(rule.assignments, shown)) for rule in rules]
    return replace(pending, assignments=_only(own, shown), rules=rules)


def _shown(pending: PendingStyle) -> pl.Series:
    """Returns which rows are left after the layer's `show`, their own and that of the rules."""
    data, sheet = pending.data, pending.sheet

    def cells(assignments: list[Assignment], where: pl.Series | bool) -> list[pl.Expr]:
        sources = (each.source for each in assignments if each.name == "show")
        return [pl.when(where).then(pl.lit(each.value if isinstance(each, Constant) else each)) for each in sources]

    found = cells(pending.assignments, True)
    found += [pl.lit(own) for _, own in row_styles(data, {"show": sheet.properties["show"]}, False, sheet.theme)]
    found += [each for rule in pending.rules for each in cells(rule.assignments, rule.rows)]
    if not found:
        return repeated(True, pl.Boolean, data.rows.height)
    return evaluate(data.rows, pl.coalesce(*reversed(found), True))


def _only(assignments: list[Assignment], shown: pl.Series) -> list[Assignment]:
    """Leaves the hidden rows out of the scales."""

    def narrowed(use: ScaleUse) -> ScaleUse:
        if use.rows is None:
            return replace(use, values=use.values.filter(shown), rows=shown)
        return replace(use, values=use.values.filter(shown.filter(use.rows)), rows=use.rows & shown)

    return [
        replace(each, source=narrowed(each.source)) if isinstance(each.source, ScaleUse) else each
        for each in assignments
    ]


def _assignment(
    name: str, value: Any, node: Node, where: pl.Series | None, data: Dataset, sheet: StyleSheet
) -> Assignment:
    theme, kind = sheet.theme, sheet.properties[name]
    if kind.dtype == COLOR.dtype and isinstance(value, str) and theme.color_names.find(value) is None:
        if value in SECTOR_WORDS:
            colors = _sector_colors(value, data, theme)
            end = _sector_colors("target", data, theme) if (name, value) == ("color", "gradient") else None
            return Assignment(name, colors, node, from_sectors=True, gradient_end=end)
        value = ColorScale(field="series" if _colors_series(value, data, sheet) else None, scheme=value)
    if isinstance(value, list) and kind.dtype == COLOR.dtype:
        if not data.series:
            listed = np.array([theme.color_names.parse(text) for text in value], np.uint32)
            by_sequence = pl.Series(listed[theme.sectors.order % len(value)])
            return Assignment(name, pl.lit(by_sequence).gather(pl.col(SEQ)), node)
        value = ColorScale(field="series", range=value)
    if isinstance(value, Computed):
        return _computed(name, value, node, where, data, sheet)
    return Assignment(name, Constant(kind.parse(value, theme)), node)


def _colors_series(scheme: str, data: Dataset, sheet: StyleSheet) -> bool:
    """Whether a scheme's name gives a colour to each series, and not to each value."""
    traits = sheet.traits
    if traits.legend_mark != "box":
        return bool(data.series)
    is_free = len(data.series) > 1 and traits.color_range is None and not sheet.theme.conventions.layers_apart
    return is_free and find_scheme(scheme).kind == "qualitative"


def _sector_colors(word: str, data: Dataset, theme: Theme) -> pl.Expr:
    if word != "sector" and SEQ2 not in data.rows.columns:
        raise BadValueError(f"'{word}' is a colour for links only", "in a track, use 'sector'")
    return pl.lit(pl.Series(theme.sectors.colors)).gather(pl.col(SECTOR_WORDS[word]))


def _computed(
    name: str, value: Computed, node: Node, where: pl.Series | None, data: Dataset, sheet: StyleSheet
) -> Assignment:
    kind, source = sheet.properties[name], source_of(value)
    term = data.column(source, node / ("expr" if value.expr else "field"))
    expr = term.text() if kind.dtype == pl.String else term.truth() if kind.dtype == pl.Boolean else term.expr
    cells = evaluate(data.rows, expr if where is None or where.all() else pl.when(where).then(expr))
    only_expr = value == type(value)(expr=value.expr or "")
    # A number is not a colour, so it goes through a scale even from a bare `expr`.
    needs_scale = not only_expr or (isinstance(value, ColorScale) and term.kind != "text")
    if not (needs_scale and isinstance(value, AnyScale)):
        return Assignment(name, kind.parse_column(cells, sheet.theme), node)
    if source in ("chrom", "chrom2") and value == ColorScale(field=source):
        colors = _sector_colors("sector" if source == "chrom" else "target", data, sheet.theme)
        return Assignment(name, colors, node, from_sectors=True)
    if (
        source == sheet.theme.sectors.field
        and value == ColorScale(field=source)
        and _is_of_sectors(source, cells, data)
    ):
        by_sector = pl.when(cells.is_not_null()).then(_sector_colors("sector", data, sheet.theme))
        return Assignment(name, evaluate(data.rows, by_sector), node, from_sectors=True)
    if isinstance(value, ColorScale) and isinstance(value.range, str):
        value = replace(value, range=_paired_colors(source, cells, value.range, data, node / "range"))
    is_series = source == "series" and SERIES in data.rows.columns
    traits = sheet.traits
    use = ScaleUse(
        name=name,
        property=kind,
        options=value,
        field=source,
        values=cells if where is None else cells.filter(where),
        theme=sheet.theme,
        node=node,
        origin=_origin(source, data, sheet),
        cycle_index=sheet.cycle_index,
        thin=traits.thin,
        mark=traits.legend_mark,
        series=data.series if is_series and not value.domain and not isinstance(value.range, dict) else (),
        missing_label=traits.missing_label,
        color_range=traits.color_range if name == "color" and where is None else None,
        rows=where,
        is_spec_text=source == traits.spec_field,
    )
    return Assignment(name, use, node)


def _is_of_sectors(source: str, cells: pl.Series, data: Dataset) -> bool:
    """Whether each row that has a value has that of its sector in the sector table."""
    table = data.assembly.table
    if table is None or source not in table.columns:
        return False
    return bool((category_texts(cells) == category_texts(table[source].gather(data.rows[SEQ]))).all())


def _paired_colors(source: str, cells: pl.Series, column: str, data: Dataset, node: Node) -> dict[str, str]:
    """Returns each category's colour, from a column that has the colour of each row."""
    pairs = pl.DataFrame(
        {"name": category_texts(cells), "color": evaluate(data.rows, data.column(column, node).text())}
    )
    pairs = pairs.drop_nulls().unique(maintain_order=True)
    for name in pairs.filter(pl.col("name").is_duplicated())["name"].head(1):
        raise node.error("bad_value", f"'{name}' has several colours in {column}", f"write {{field: {column}}} instead")
    colors = dict(pairs.iter_rows())
    return {name: colors[name] for name in in_table_order(data, source, category_texts(cells)) if name in colors}


def _origin(source: str, data: Dataset, sheet: StyleSheet) -> FieldOrigin:
    keys = sheet.specified
    value, every_step = keys.get("value"), keys.get("transform") or []
    steps = [step for step in every_step if "filter" not in step]  # a filter changes no value
    name, is_named, recipe, chosen_rows = source, True, None, None
    title: str | None = source
    if source == "series":
        title = keys.get("series") or ("sample" if "sample" in data.rows.columns and not value else None)
        name, is_named = title or source, title not in (None, "file")
    elif "value" in names_in(source):
        title = data.value_name or source if source == "value" else source
        is_named = isinstance(value, str) and "value" not in names_in(value)
        if is_named and source == "value" and not steps:
            name = str(value)
        else:
            recipe = repr(value), repr(steps)
            # A step such as a count gives something else for each choice of rows.
            chosen_rows = repr((keys.get("filter"), every_step)) if steps else None
    files = frozenset(each.path or each.node.place for each in data.inputs)
    formats = frozenset(reading.format.what for each in data.inputs if (reading := each.table.reading))
    return FieldOrigin(
        name, title, is_named, recipe, sheet.layer_id, sheet.title, sheet.node.place, (files, chosen_rows), formats
    )
