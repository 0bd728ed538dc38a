"""Each row's style. From weakest to strongest: defaults, the layer's keys, the row's own options, rules."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct, field
from msgspec.structs import asdict

from circspec.common.columns import evaluate, repeated, with_columns
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, SEQ2, SERIES
from circspec.data.series import with_value
from circspec.diagnostics import BadValueError
from circspec.expr import Term, columns_in
from circspec.expr.terms import constant
from circspec.spec.nodes import Node
from circspec.spec.style import ColorScale, Computed, NumberScale, Rule, ShapeScale
from circspec.style.legend_keys import Entry, Key, Mark, Ramp, Swatches
from circspec.style.properties import GRADIENT_END, PROPERTIES, STYLE, literal, parse_column, styled, varies
from circspec.style.row_options import own_styles
from circspec.style.scales import Mapper
from circspec.style.sector_colors import Palette

SECTOR_WORDS = {"sector": SEQ, "source": SEQ, "gradient": SEQ, "target": SEQ2}

_DEEPEST_STYLE = 64  # changes that are put off before they are worked out
SCALED = "_scaled_color"  # the colour that the layer's ramp gave a row, before options and rules
Recolor = Callable[[pl.Series], pl.Series]


class Sheet(Struct, frozen=True):
    """All that decides one layer's style, apart from its rows."""

    defaults: Mapping[str, Any]  # every property that the layer has, parsed
    stated: Mapping[str, Any]  # the layer's own keys
    node: Node
    rules: list[tuple[Rule, Node]]
    title: str | None
    mark: Mark
    turn: int = 0
    thin: bool = False


class Styled(Struct, frozen=True):
    data: Dataset  # with a column for each property
    keys: tuple[Key, ...]
    color: int | None  # the layer's one colour, where it has one
    uses_sector_colors: bool
    recolor: Recolor | None  # where the layer's colour is a ramp over `value`


def apply_style(data: Dataset, sheet: Sheet, palette: Palette) -> Styled:
    data, matches = _match_rules(data, sheet.rules)
    painter = _Painter(data, sheet, palette)
    for name, default in sheet.defaults.items():
        painter.assign(name, literal(name, default))
        if sheet.stated.get(name) is not None:
            painter.paint(name, sheet.stated[name], sheet.node / name, None)
    base = painter.constants.get("color", sheet.defaults["color"] if sheet.stated.get("color") is None else None)
    for name, values in own_styles(data, sheet.defaults, sheet.mark != "line", palette.colors):
        painter.assign(name, values, values.is_not_null())
        if name == "color" and len(values) and not values.has_nulls():
            # No row has the layer's colour, so the legend must not show it.
            base = None if varies(values) else values[0]
            painter.keys = [key for key in painter.keys if key not in painter.color_keys]
    for (rule, node), matched in zip(sheet.rules, matches, strict=True):
        painter.constants.clear()
        for name, value in asdict(rule.set).items():
            if value is not None and name in sheet.defaults:
                painter.paint(name, value, node / "set" / name, matched)
        if rule.legend is not None:
            shown = {key: value for key, value in painter.constants.items() if key in Entry.__struct_fields__}
            painter.offer(Swatches(sheet.title, (Entry(rule.legend, **shown),)))
    rows = painter.painted()
    if not rows[STYLE + "show"].all():
        rows = data.ledger.drop(rows, ~styled("show"), "hidden_by_rule")
    keys = tuple(_with_layer_looks(key, base, sheet) for key in painter.keys)
    return Styled(data.with_rows(rows), keys, base, painter.uses_sector_colors, painter.recolor)


def _match_rules(data: Dataset, rules: list[tuple[Rule, Node]]) -> tuple[Dataset, list[pl.Series]]:
    """Which rows each rule matches. New values and labels take effect here, so that later rules and scales see them."""
    open_rows = repeated(True, pl.Boolean, data.rows.height)
    matches = []
    for rule, node in rules:
        if isinstance(rule.when, bool):
            matched = open_rows if rule.when else repeated(False, pl.Boolean, data.rows.height)
        else:
            matched = evaluate(data.rows, data.condition(rule.when, node / "when")) & open_rows
        matches.append(matched)
        open_rows = open_rows & ~matched if rule.stop else open_rows
        rows = data.rows
        if rule.set.value is not None:
            new = data.column(_source(rule.set.value), node / "set" / "value")
            old = pl.col("value") if "value" in rows.columns else None
            rows = with_value(rows, Term(pl.when(matched).then(new.expr).otherwise(old), new.kind))
        if rule.set.label is not None and "label" in rows.columns:
            label = _label(data, rule.set.label, node / "set" / "label").text()
            rows = rows.with_columns(label=pl.when(matched).then(label).otherwise("label"))
        data = data.with_rows(rows)
    return data, matches


def _source(value: str | Computed) -> str:
    return value if isinstance(value, str) else value.expr or value.field or "value"


def _label(data: Dataset, value: str | Computed, node: Node) -> Term:
    """Text is itself, unless it is a column or an expression over columns."""
    source = _source(value)
    is_text = isinstance(value, str) and not (data.knows(source) and (columns_in(source, data.scope) or '"' in source))
    return constant(source) if is_text else data.column(source, node)


def rule_columns(rule: Rule) -> list[str]:
    """The expressions whose columns a layer must have for a top-level rule to apply to it."""
    computed = [value for value in asdict(rule.set).values() if isinstance(value, Computed)]
    return [source for source in (rule.when, rule.set.value, *map(_source, computed)) if isinstance(source, str)]


class _Painter(Struct, dict=True):
    data: Dataset
    sheet: Sheet
    palette: Palette
    keys: list[Key] = field(default_factory=list)
    color_keys: list[Key] = field(default_factory=list)  # those of the layer's own colour scale
    constants: dict[str, Any] = field(default_factory=dict)
    uses_sector_colors: bool = False
    recolor: Recolor | None = None
    depth: int = 0

    def __post_init__(self) -> None:
        self.rows = self.data.rows
        self.styles: dict[str, pl.Expr] = {}  # all are worked out in one pass, at the end

    def painted(self) -> pl.DataFrame:
        return with_columns(self.rows, *(style.alias(STYLE + name) for name, style in self.styles.items()))

    def assign(self, name: str, values: pl.Expr | pl.Series, where: pl.Series | None = None) -> None:
        column = pl.lit(values) if isinstance(values, pl.Series) else values
        self.styles[name] = column if where is None else pl.when(where).then(column).otherwise(self.styles[name])
        self.depth += 1
        if self.depth % _DEEPEST_STYLE == 0:
            self.rows, self.styles = self.painted(), {own: styled(own) for own in self.styles}
        if name == "color" and where is not None and GRADIENT_END in self.styles:
            self.assign(GRADIENT_END, literal("color", None), where)

    def paint(self, name: str, value: Any, node: Node, where: pl.Series | None) -> None:
        with node.blamed():
            values = self._values(name, value, node, where)
        if isinstance(values, pl.Series):
            values = pl.coalesce(values, self.styles[name])
        self.assign(name, values, where)
        if (name, value) == ("color", "gradient"):
            if GRADIENT_END not in self.styles:
                self.assign(GRADIENT_END, literal("color", None))
            self.assign(GRADIENT_END, self._sector_colors("target"), where)

    def offer(self, key: Key) -> None:
        """Swatches under one title are one block."""
        for at, other in enumerate(self.keys):
            if isinstance(key, Swatches) and isinstance(other, Swatches) and key.title == other.title:
                self.keys[at] = replace(other, entries=other.entries + key.entries)
                return
        self.keys.append(replace(key, title=None) if any(other.title == key.title for other in self.keys) else key)

    def _values(self, name: str, value: Any, node: Node, where: pl.Series | None) -> pl.Expr | pl.Series:
        colors = self.palette.colors
        if name in ("color", "stroke") and isinstance(value, str) and colors.find(value) is None:
            if value in SECTOR_WORDS:
                return self._sector_colors(value)
            value = ColorScale(field="series" if self.data.series and self.sheet.mark != "box" else None, scheme=value)
        if isinstance(value, list):
            if not self.data.series:
                in_turn = np.array([colors.parse(text) for text in value], np.uint32)[self.palette.order % len(value)]
                return pl.lit(pl.Series(in_turn)).gather(pl.col(SEQ))
            value = ColorScale(field="series", range=value)
        if isinstance(value, Computed):
            return self._computed(name, value, node, where)
        self.constants[name] = PROPERTIES[name].parse(value, colors)
        return literal(name, self.constants[name])

    def _sector_colors(self, word: str) -> pl.Expr:
        if word != "sector" and SEQ2 not in self.rows.columns:
            raise BadValueError(f"'{word}' is a colour for links only", "a track takes 'sector'")
        self.uses_sector_colors = True
        return pl.lit(pl.Series(self.palette.sectors)).gather(pl.col(SECTOR_WORDS[word]))

    def _computed(self, name: str, value: Computed, node: Node, where: pl.Series | None) -> pl.Expr | pl.Series:
        source = _source(value)
        term = self.data.column(source, node / ("expr" if value.expr else "field"))
        expr = term.text() if name in ("tooltip", "url") else term.truth() if name == "show" else term.expr
        cells = evaluate(self.rows, expr if where is None or where.all() else pl.when(where).then(expr))
        as_it_is = value == type(value)(expr=value.expr or "") and not (
            isinstance(value, ColorScale) and term.kind != "text"
        )
        if as_it_is or not isinstance(value, ColorScale | NumberScale | ShapeScale):
            return parse_column(name, cells, self.palette.colors)
        if source in ("chrom", "chrom2") and value == ColorScale(field=source):
            return self._sector_colors("sector" if source == "chrom" else "target")
        if (
            source == "series"
            and SERIES in self.rows.columns
            and not value.domain
            and not isinstance(value.range, dict)
        ):
            value = replace(value, domain=list(self.data.series))
        mapper = Mapper(name, value, self.palette.colors, self.palette.theme, self.sheet.turn, self.sheet.thin)
        mapped, key = mapper.apply(cells if where is None else cells.filter(where))
        if isinstance(key, Ramp) and (name, source, where is None) == ("color", "value", True):
            self.rows, self.recolor = with_columns(self.rows, mapped.alias(SCALED)), mapper.fitted_to(cells)
        if key is not None and value.legend and len(mapped):
            self.offer(replace(key, title=self._title(value.title, source)))
            self.color_keys += self.keys[-1:] if name == "color" and where is None else []
        return mapped if where is None else mapped.gather(evaluate(self.rows, pl.when(where).then(where.cum_sum() - 1)))

    def _title(self, stated: str | None, source: str) -> str | None:
        if stated is not None:
            return stated
        own_name = {"series": None, "value": self.data.value_name or "value"}.get(source, source)
        own_name = own_name and own_name.replace("*", "\\*")
        return own_name if self.keys and own_name else self.sheet.title or own_name


def _with_layer_looks(key: Key, base: int | None, sheet: Sheet) -> Key:
    if not isinstance(key, Swatches):
        return key
    shape = sheet.stated.get("shape")
    own_shape = PROPERTIES["shape"].parse(shape, None) if isinstance(shape, str) else None  # type: ignore[arg-type]
    entries = (
        replace(
            entry,
            mark=sheet.mark,
            color=base if entry.color is None else entry.color,
            shape=own_shape if entry.shape is None else entry.shape,
        )
        for entry in key.entries
    )
    return replace(key, entries=tuple(entries))
