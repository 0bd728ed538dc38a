"""One use of a scale by a layer, with what is needed to tell which other uses show the same field."""

import re
from collections.abc import Hashable

import polars as pl
from msgspec import Struct

from circspec.diagnostics import Place
from circspec.spec.nodes import Node
from circspec.spec.style import AnyScale, ColorScale, DashScale, ShapeScale
from circspec.style.legend.keys import LegendMark
from circspec.style.properties import Property
from circspec.style.schemes import find_scheme
from circspec.style.theme import Theme

_CHROMOSOME = re.compile(r"(?i)(chr|hs)[0-9a-z]+")


class ColorRange(Struct, frozen=True):
    """The keys of a layer that shows its values only by colour, and so has the range that an axis would have."""

    low: float | None = None
    high: float | None = None
    share: bool | str | None = None  # `share_scale`


class FieldOrigin(Struct, frozen=True):
    """Where a field's values come from."""

    name: str  # with `value` and `series` replaced by what the layer makes them from, where that is one column
    title: str | None  # what a reader would call it
    is_named: bool  # the name says what the values are, which `value` does not
    recipe: Hashable  # the expressions and steps that make the values
    layer_id: str
    layer_name: str | None
    written_at: Place  # of the layer; its repeats by `each` and in panels have the same
    rows: Hashable  # the files, and the filter if the values depend on it
    formats: frozenset[str]


class ScaleUse(Struct, frozen=True, eq=False):
    """One property of one layer, or of one of its rules, that takes its values from a scale."""

    name: str  # of the property
    property: Property
    options: AnyScale
    field: str  # the column or expression that the values are from
    values: pl.Series
    theme: Theme
    node: Node
    origin: FieldOrigin
    cycle_index: int  # picks among the default schemes, where each layer is styled alone
    thin: bool  # the marks are too fine to see in a colour close to the page's
    mark: LegendMark
    series: tuple[str, ...] = ()  # in the layer's order, if the field is `series`
    color_range: ColorRange | None = None
    missing_label: str = "NA"
    rows: pl.Series | None = None  # which of the layer's rows the values are of, if not all
    is_spec_text: bool = False  # the spec wrote the categories, so their asterisks make italics


def is_listed(use: ScaleUse) -> bool:
    """Whether the spec lists the domain."""
    return bool(use.options.domain) or isinstance(use.options.range, dict)


def has_own_outputs(use: ScaleUse) -> bool:
    """Whether the spec gives the scale's colours, numbers or shapes."""
    return bool(use.options.range or (isinstance(use.options, ColorScale) and use.options.scheme))


def scale_kind(use: ScaleUse) -> str:
    options, values = use.options, use.values
    if options.scale:
        return options.scale
    if use.series:
        return "category"
    is_bare = isinstance(options, ColorScale) and not (is_listed(use) or has_own_outputs(use))
    if is_bare and values.dtype == pl.String:
        distinct = values.drop_nulls().unique(maintain_order=True)
        if len(distinct) and all(_is_color(text, use) for text in distinct):
            return "identity"
    by_name = isinstance(options.range, dict) or any(isinstance(each, str | bool) for each in options.domain or ())
    is_text = not (values.dtype.is_numeric() or values.dtype == pl.Null)
    if by_name or isinstance(options, ShapeScale | DashScale) or is_text:
        return "category"
    scheme = find_scheme(options.scheme) if isinstance(options, ColorScale) and options.scheme else None
    if scheme and scheme.kind == "qualitative" and values.n_unique() <= len(scheme.colors):
        return "category"
    return "linear"


def _is_color(text: str, use: ScaleUse) -> bool:
    """Circos has a colour for each chromosome, but such a name in the data is far more often a category."""
    names = use.theme.color_names
    is_meant = names.circos_first or text in names.own or "colo" in use.field.lower()
    return names.find(text) is not None and (is_meant or not _CHROMOSOME.fullmatch(text))


def category_texts(values: pl.Series) -> pl.Series:
    return values.cast(pl.String).str.strip_suffix(".0") if values.dtype.is_float() else values.cast(pl.String)


def categories_in(use: ScaleUse) -> list[str]:
    return list(use.series) or category_texts(use.values.unique()).drop_nulls().to_list()
