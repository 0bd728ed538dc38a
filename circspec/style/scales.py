"""Scales, which map a column of data to colours, numbers or shapes. All are fitted before any layer is painted."""

from collections.abc import Callable
from itertools import cycle, islice, pairwise
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.columns import filled
from circspec.common.errors import Errors
from circspec.common.ranges import Range, fitted, tick_text
from circspec.common.records import replace
from circspec.diagnostics import BadValueError
from circspec.expr.terms import constant_text
from circspec.ir import SHAPES
from circspec.spec.nodes import Node
from circspec.spec.option_types import natural_order
from circspec.spec.style import ColorScale, NumberScale, ShapeScale
from circspec.style.colors import blend
from circspec.style.legend_keys import ColorBar, LegendEntry, LegendKey, Swatches
from circspec.style.properties import Property
from circspec.style.schemes import Scheme, find_scheme
from circspec.style.theme import Theme

_LEVELS = 255  # odd, so that the middle of a diverging scheme is one of them
_BAR_STEPS = 33


class ScaleUse(Struct, frozen=True, eq=False):
    """One property of one layer, or of one of its rules, that takes its values from a scale."""

    name: str  # of the property
    property: Property
    options: ColorScale | NumberScale | ShapeScale
    field: str  # the column or expression that the values are from
    values: pl.Series
    theme: Theme
    node: Node
    cycle_index: int  # picks among the default schemes, so that neighbouring heat maps differ
    thin: bool  # the marks are too fine to see in a colour close to the page's


class FittedScale(Struct, frozen=True):
    """A scale whose domain is settled, so that it maps any values in the same way."""

    apply: Callable[[pl.Series], pl.Series]
    key: LegendKey | None
    is_shared: bool = False  # by several layers or rules


def fit_scales(uses: list[ScaleUse], errors: Errors) -> dict[ScaleUse, FittedScale]:
    """Returns the scale for each use in the figure. A field's categories get the same outputs in every layer."""
    groups: dict[object, list[ScaleUse]] = {}
    for use in uses:
        groups.setdefault(_shared_by(use) or use, []).append(use)

    def fit(group: list[ScaleUse]) -> dict[ScaleUse, FittedScale]:
        first = group[0]
        with first.node.blamed():
            if len(group) == 1:
                return {first: _fit(first)}
            shared = _categories(replace(first, values=pl.concat(use.values.unique() for use in group)))
            return dict.fromkeys(group, replace(shared, is_shared=True))

    return {use: scale for fitted in errors.map(fit, list(groups.values())) for use, scale in fitted.items()}


def _shared_by(use: ScaleUse) -> tuple[str, str] | None:
    """What uses must have in common to share a scale. One that has options of its own shares with none."""
    options = use.options
    has_options = replace(options, title=None, legend=True) != type(options)(field=options.field, expr=options.expr)
    # `value` and `series` mean something else in each layer.
    if has_options or use.field in ("value", "series") or use.values.dtype != pl.String or _kind(use) != "category":
        return None
    return use.name, use.field


def _fit(use: ScaleUse) -> FittedScale:
    kind, values = _kind(use), use.values
    if kind == "identity":
        return FittedScale(lambda cells: use.property.parse_column(cells, use.theme), None)
    if kind == "category":
        return _categories(use)
    if values.dtype == pl.String and values.null_count() < len(values):
        raise BadValueError(f"a {kind} scale needs numbers, but the field is text", "use 'scale: category'")
    return _thresholds(use) if kind == "threshold" else _continuous(use, kind)


def _kind(use: ScaleUse) -> str:
    options, values = use.options, use.values
    if options.scale:
        return options.scale
    is_bare = isinstance(options, ColorScale) and not (_is_listed(use) or options.range or options.scheme)
    if is_bare and values.dtype == pl.String:
        distinct = values.drop_nulls().unique(maintain_order=True)
        if len(distinct) and all(use.theme.color_names.find(text) is not None for text in distinct):
            return "identity"
    by_name = isinstance(options.range, dict) or any(isinstance(each, str | bool) for each in options.domain or ())
    if by_name or isinstance(options, ShapeScale) or not (values.dtype.is_numeric() or values.dtype == pl.Null):
        return "category"
    scheme = find_scheme(options.scheme) if isinstance(options, ColorScale) and options.scheme else None
    if scheme and scheme.kind == "qualitative" and values.n_unique() <= len(scheme.colors):
        return "category"
    return "linear"


def _is_listed(use: ScaleUse) -> bool:
    """Whether the spec lists the domain."""
    return bool(use.options.domain) or isinstance(use.options.range, dict)


def _lookup(
    use: ScaleUse,
    outputs: list[Any],
    index: Callable[[pl.Series], pl.Series],
    key: LegendKey,
    has_missing: bool = False,
) -> FittedScale:
    """Makes a scale that gives each value the output at its `index`. A colour scale also colours missing values."""
    table = pl.Series(outputs, dtype=use.property.dtype)
    if not isinstance(use.options, ColorScale):
        return FittedScale(lambda values: table.gather(index(values)), key)
    palette = use.theme.palette
    missing = use.theme.color(use.options.missing or None, palette.neutral if use.thin else palette.missing)
    if has_missing and isinstance(key, Swatches):
        key = replace(key, entries=(*key.entries, LegendEntry("Other" if _is_listed(use) else "NA", missing)))
    return FittedScale(lambda values: filled(table.gather(index(values)), missing), key)


def _swatches(use: ScaleUse, labels: list[str], outputs: list[Any]) -> Swatches:
    pairs = zip(labels, outputs, strict=True)
    return Swatches(None, tuple(LegendEntry.showing(label, {use.name: each}, from_data=True) for label, each in pairs))


def _categories(use: ScaleUse) -> FittedScale:
    options, values = use.options, use.values
    present = _texts(values).drop_nulls().unique().to_list()
    if isinstance(options.range, dict):
        names = list(options.range)
    elif options.domain:
        names = list(dict.fromkeys(constant_text(each) for each in options.domain))
    else:
        names = sorted(present, key=float if values.dtype.is_numeric() else natural_order)
    _check_case(names, present)
    outputs = _outputs(use, len(names), ordered=False)

    def index(cells: pl.Series) -> pl.Series:
        return _texts(cells).cast(pl.Enum(names), strict=False).to_physical()

    has_missing = values.has_nulls() or not set(present) <= set(names)
    return _lookup(use, outputs, index, _swatches(use, names, outputs), has_missing)


def _thresholds(use: ScaleUse) -> FittedScale:
    cuts = _numeric_domain(use)
    if not cuts:
        raise BadValueError("a threshold scale needs 'domain'", "list the values at which the scale changes")
    outputs = _outputs(use, len(cuts) + 1, ordered=True)
    texts = [tick_text(cut) for cut in cuts]
    labels = [f"< {texts[0]}", *(f"{low} to {high}" for low, high in pairwise(texts)), f"≥ {texts[-1]}"]

    def index(cells: pl.Series) -> pl.Series:
        numbers = _numbers(cells)
        return _indexes(np.where(np.isnan(numbers), np.nan, np.searchsorted(cuts, numbers, "right")))

    return _lookup(use, outputs, index, _swatches(use, labels, outputs), bool(np.isnan(_numbers(use.values)).any()))


def _continuous(use: ScaleUse, kind: str) -> FittedScale:
    stops = _numeric_domain(use)
    if len(stops) == 1 or (kind == "log" and stops and stops[0] <= 0):
        raise BadValueError("'domain' needs a lowest and a highest value", "on a log scale, both must be above zero")
    numbers = _numbers(use.values)
    usable = numbers[np.isfinite(numbers) & ((numbers > 0) | (kind != "log"))]
    extent = (float(usable.min()), float(usable.max())) if len(usable) else None
    span = Range(stops[0], stops[-1], kind) if stops else fitted(None, None, extent, kind, nice=False)
    if isinstance(use.options, ColorScale):
        return _color_bar(use, span, stops, use.options.mid)
    outputs = _outputs(use, _LEVELS, ordered=True)
    ticks = span.ticks(3)
    at_ticks = [outputs[round(float(span.fraction(tick)) * (_LEVELS - 1))] for tick in ticks]

    def index(cells: pl.Series) -> pl.Series:
        return _indexes(np.rint(np.clip(_along(span, stops, _numbers(cells)), 0, 1) * (_LEVELS - 1)))

    return _lookup(use, outputs, index, _swatches(use, list(map(tick_text, ticks)), at_ticks))


def _color_bar(use: ScaleUse, span: Range, stops: list[float], mid: float | None) -> FittedScale:
    crosses_zero = span.low < 0 < span.high
    scheme = _scheme(use, crosses_zero)
    if mid is None and scheme.kind == "diverging" and not scheme.stepped and len(stops) < 3 and crosses_zero:
        mid = 0.0
    if mid is not None and not stops and span.kind != "log":
        reach = max(span.high - mid, mid - span.low)
        span = replace(span, low=mid - reach, high=mid + reach)
    if mid is not None:
        stops = [span.low, float(np.clip(mid, span.low, span.high)), span.high]
    levels = list(scheme.colors) if scheme.stepped else blend(scheme.colors, np.linspace(0, 1, _LEVELS)).tolist()

    def level(values: Floats) -> Floats:
        return np.clip(np.floor(_along(span, stops, values) * len(levels)), 0, len(levels) - 1)

    count = len(levels) * (1 if len(stops) < 3 else 8) if scheme.stepped else _BAR_STEPS
    fractions = (np.arange(count) + 0.5) / count if scheme.stepped else np.linspace(0, 1, count)
    bar = tuple(levels[int(index)] for index in level(span.value(fractions)))
    marked = stops if len(stops) == 3 and use.options.domain else span.ticks(4)
    ticks = tuple((float(span.fraction(tick)), tick_text(tick)) for tick in marked)
    return _lookup(use, levels, lambda cells: _indexes(level(_numbers(cells))), ColorBar(None, bar, ticks))


def _specified_range(use: ScaleUse) -> list[Any] | None:
    specified: Any = use.options.range
    listed = list(specified.values()) if isinstance(specified, dict) else specified
    return listed and [use.property.parse(each, use.theme) for each in listed]


def _outputs(use: ScaleUse, count: int, ordered: bool) -> list[Any]:
    """Returns the output for each of `count` categories or steps."""
    specified = _specified_range(use)
    if isinstance(use.options, ShapeScale):
        return list(islice(cycle(specified or range(len(SHAPES))), count))
    if isinstance(use.options, NumberScale):
        specified = specified or list(use.property.scale_range or ())
        return np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(specified)), specified).tolist()
    if specified and not (ordered and len(specified) < count):
        return list(islice(cycle(specified), count))
    if ordered or use.options.scheme:
        return _scheme(use, crosses_zero=False).pick(count)
    return list(use.theme.palette.categories(count))


def _numeric_domain(use: ScaleUse) -> list[float]:
    domain = use.options.domain or []
    numbers = [float(each) for each in domain if not isinstance(each, str)]
    if len(numbers) < len(domain) or any(low >= high for low, high in pairwise(numbers)):
        raise BadValueError(
            "this scale's 'domain' must be numbers in increasing order", "to reverse a scheme, add _r to its name"
        )
    return numbers


def _scheme(use: ScaleUse, crosses_zero: bool) -> Scheme:
    options, palette = use.options, use.theme.palette
    assert isinstance(options, ColorScale)
    if specified := _specified_range(use):
        return Scheme(tuple(specified), "sequential", options.stepped)
    diverges = crosses_zero or options.mid is not None
    default = palette.diverging if diverges else palette.sequential[use.cycle_index % len(palette.sequential)]
    scheme = find_scheme(options.scheme) if options.scheme else replace(find_scheme(default), stepped=False)
    scheme = replace(scheme, stepped=True) if options.stepped else scheme
    return scheme.visible_on(palette.background) if use.thin else scheme


def _texts(values: pl.Series) -> pl.Series:
    return values.cast(pl.String).str.strip_suffix(".0") if values.dtype.is_float() else values.cast(pl.String)


def _numbers(values: pl.Series) -> Floats:
    return values.cast(pl.Float64).to_numpy()


def _check_case(names: list[str], present: list[str]) -> None:
    unlisted = {text.casefold(): text for text in sorted(set(present) - set(names))}
    for name in sorted(set(names) - set(present)):
        if meant := unlisted.get(name.casefold()):
            raise BadValueError(f"no row has '{name}', but some have '{meant}'", "spell it as the data does")


def _along(span: Range, stops: list[float], values: Floats) -> Floats:
    """With three or more stops, each interval between two gets an equal part of the outputs."""
    fractions = span.fraction(values)
    return (
        np.interp(fractions, span.fraction(np.array(stops)), np.linspace(0, 1, len(stops)))
        if len(stops) > 2
        else fractions
    )


def _indexes(whole: Floats) -> pl.Series:
    return pl.Series(whole, nan_to_null=True).cast(pl.UInt32)
