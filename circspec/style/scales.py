"""Scales, which map a column of data to colours, numbers or shapes. All are fitted before any layer is painted."""

from collections.abc import Callable
from itertools import cycle, islice, pairwise
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Floats, Sides
from circspec.common.columns import filled
from circspec.common.ranges import Range, fitted, tick_text
from circspec.common.records import replace
from circspec.diagnostics import BadValueError
from circspec.expr.terms import constant_text
from circspec.ir import SHAPES
from circspec.spec.option_types import natural_order
from circspec.spec.style import ColorScale, DashScale, NumberScale, ShapeScale
from circspec.style.color_pool import ColorPool
from circspec.style.colors import blend, is_dark
from circspec.style.dashes import NAMED_DASHES
from circspec.style.known_categories import KnownCategories, recognised
from circspec.style.legend.keys import ColorBar, LegendEntry, ScaleKey, Swatches
from circspec.style.outliers import usual_extent
from circspec.style.scale_sharing import SharedScale
from circspec.style.scale_use import ColorRange, ScaleUse, categories_in, category_texts, has_own_outputs, is_listed
from circspec.style.schemes import Scheme, find_scheme

_LEVELS = 255  # odd, so that the middle of a diverging scheme is one of them
_BAR_STEPS = 33


class FittedScale(Struct, frozen=True):
    """A scale whose domain is settled, so that it maps any values in the same way."""

    apply: Callable[[pl.Series], pl.Series]
    key: ScaleKey | None
    shared: ScaleUse | None = None  # stands for all its uses, if several layers or rules have it
    categories: tuple[str, ...] = ()  # in order
    clamps_to: Range | None = None  # its range, if some values are beyond that
    missing: LegendEntry | None = None  # for values that its colour bar cannot show


def fit_scale(shared: SharedScale, pool: ColorPool) -> FittedScale:
    """Fits one scale. Any default colours come from the pool."""
    use, kind = shared.merged, shared.kind
    if kind == "identity":
        return FittedScale(lambda cells: use.property.parse_column(cells, use.theme), None)
    if kind == "category":
        scale = _categories(use, pool)
    elif use.values.dtype == pl.String and use.values.null_count() < len(use.values):
        raise BadValueError(f"a {kind} scale needs numbers, but the field is text", "use 'scale: category'")
    else:
        scale = _thresholds(use, pool) if kind == "threshold" else _continuous(use, kind, pool)
    return replace(scale, shared=use) if len(shared.uses) > 1 else scale


def known_set(use: ScaleUse) -> KnownCategories | None:
    """Returns the well-known set of categories that a scale takes its order and its colours from."""
    if has_own_outputs(use) or isinstance(use.options, NumberScale) or use.theme.conventions.layers_apart:
        return None
    listed = [constant_text(each) for each in use.options.domain or ()]
    return recognised(use.origin.name, listed or _present(use))


def _present(use: ScaleUse) -> list[str]:
    return list(dict.fromkeys([*use.series, *categories_in(replace(use, series=()))]))


def _lookup(
    use: ScaleUse,
    outputs: list[Any],
    index: Callable[[pl.Series], pl.Series],
    key: ScaleKey,
    missing_label: str | None = None,
) -> FittedScale:
    """Makes a scale that gives each value the output at its `index`. A colour scale also colours missing values."""
    table = pl.Series(outputs, dtype=use.property.dtype)
    if not isinstance(use.options, ColorScale):
        return FittedScale(lambda values: table.gather(index(values)), key)
    palette = use.theme.palette
    missing = use.theme.color(use.options.missing or None, palette.neutral if use.thin else palette.missing)
    entry = LegendEntry(missing_label, missing) if missing_label else None
    if entry and isinstance(key, Swatches):
        key, entry = replace(key, entries=(*key.entries, entry)), None
    return FittedScale(lambda values: filled(table.gather(index(values)), missing), key, missing=entry)


def _swatches(use: ScaleUse, labels: list[str], outputs: list[Any]) -> Swatches:
    pairs = zip(labels, outputs, strict=True)
    from_data = not (use.is_spec_text and is_listed(use))
    return Swatches(None, tuple(LegendEntry.showing(label, {use.name: each}, from_data) for label, each in pairs))


def _categories(use: ScaleUse, pool: ColorPool) -> FittedScale:
    options, present, known = use.options, _present(use), known_set(use)
    if isinstance(options.range, dict):
        names = in_order = list(options.range)
    elif options.domain:
        names = in_order = list(dict.fromkeys(constant_text(each) for each in options.domain))
    else:
        names, in_order = _ordered(use, present, known)
    _check_case(names, present)
    if not isinstance(options, ColorScale) or has_own_outputs(use):
        # A heat map's colours are a ramp, so too few are blended and not repeated.
        is_ramp = use.color_range is not None and not use.theme.conventions.layers_apart
        outputs = _outputs(use, len(names), pool, ordered=is_ramp)[: len(names)]
    else:
        by_name = _default_colors(use, in_order, known, pool)
        outputs = [by_name[name] for name in names]
    if isinstance(options, ColorScale):
        pool.reserve(outputs[: len(use.theme.palette.distinct)] if known or has_own_outputs(use) else ())

    def index(cells: pl.Series) -> pl.Series:
        return category_texts(cells).cast(pl.Enum(names), strict=False).to_physical()

    rest = dict.fromkeys(["Other"] * (not set(present) <= set(names)) + [use.missing_label] * use.values.has_nulls())
    scale = _lookup(use, outputs, index, _swatches(use, names, outputs), " or ".join(rest))
    return replace(scale, categories=tuple(names))


def _ordered(use: ScaleUse, present: list[str], known: KnownCategories | None) -> tuple[list[str], list[str]]:
    """Returns the categories in the order of the legend, and in the order in which they take default colours.

    These differ for series, which keep the order of their rows. Their colours must not depend on that.
    """
    natural = sorted(present, key=float if use.values.dtype.is_numeric() else natural_order)
    if use.series and (not use.origin.is_named or use.theme.conventions.layers_apart):
        return present, present
    if known:
        usual = sorted(natural, key=lambda name: (known.rank(name) is None, known.rank(name) or 0))
        return usual, usual
    return list(dict.fromkeys([*use.series, *natural])), natural


def _default_colors(use: ScaleUse, names: list[str], known: KnownCategories | None, pool: ColorPool) -> dict[str, int]:
    palette = use.theme.palette
    if use.theme.conventions.layers_apart:
        return dict(zip(names, palette.spread(len(names)), strict=True))
    usual: dict[str, int] = {}
    if known:
        # If two names spell one category, the first gets its colour, so that the legend tells them apart.
        first_names = {rank: name for name in reversed(names) if (rank := known.rank(name)) is not None}
        usual = {name: known.color(rank, is_dark(palette.background)) for rank, name in first_names.items()}
        pool.reserve(usual.values())
    others = [name for name in names if name not in usual]
    return usual | dict(zip(others, pool.take(len(others)), strict=True))


def _thresholds(use: ScaleUse, pool: ColorPool) -> FittedScale:
    cuts = _numeric_domain(use) or _specified_ends(use, _extent(use, "linear"))
    if not cuts:
        raise BadValueError("a threshold scale needs 'domain'", "list the values at which the scale changes")
    outputs = _outputs(use, len(cuts) + 1, pool, ordered=True)
    texts = [tick_text(cut) for cut in cuts]
    labels = [f"< {texts[0]}", *(f"{low} to {high}" for low, high in pairwise(texts)), f"≥ {texts[-1]}"]

    def index(cells: pl.Series) -> pl.Series:
        numbers = _numbers(cells)
        return _indexes(np.where(np.isnan(numbers), np.nan, np.searchsorted(cuts, numbers, "right")))

    missing_label = "NA" if np.isnan(_numbers(use.values)).any() else None
    return _lookup(use, outputs, index, _swatches(use, labels, outputs), missing_label)


def _extent(use: ScaleUse, kind: str) -> tuple[float, float] | None:
    """Returns the lowest and highest value that the default range must hold."""
    numbers = _numbers(use.values)
    usable = numbers[np.isfinite(numbers) & ((numbers > 0) | (kind != "log"))]
    if not len(usable):
        return None
    extent = float(usable.min()), float(usable.max())
    if use.color_range is None or use.theme.conventions.layers_apart:
        return extent
    return usual_extent(usable, fitted(None, None, extent, kind, nice=False))


def _specified_ends(use: ScaleUse, extent: tuple[float, float] | None) -> list[float]:
    """Returns the domain that the layer's `min` and `max` give. If it has only one, the other is from the data."""
    ends, (least, most) = use.color_range or ColorRange(), extent or (0, 0)
    if ends.low is None and ends.high is None:
        return []
    low = ends.low if ends.low is not None else min(least, (ends.high or 0) - _least_span(ends.high or 0))
    if ends.high is not None and low >= ends.high:
        raise BadValueError("the 'min' of this shared range is not below its 'max'", "give both in one track")
    return [low, ends.high if ends.high is not None else max(most, low + _least_span(low))]


def _least_span(end: float) -> float:
    return 1e-9 * max(abs(end), 1)


def _continuous(use: ScaleUse, kind: str, pool: ColorPool) -> FittedScale:
    stops = _numeric_domain(use)
    extent = None if stops else _extent(use, kind)
    stops = stops or _specified_ends(use, extent)
    if len(stops) == 1 or (kind == "log" and stops and stops[0] <= 0):
        raise BadValueError("'domain' needs a lowest and a highest value", "on a log scale, both must be above zero")
    span = Range(stops[0], stops[-1], kind) if stops else fitted(None, None, extent, kind, nice=False)
    if isinstance(use.options, ColorScale):
        return _color_bar(use, span, stops, use.options.mid, pool)
    outputs = _outputs(use, _LEVELS, pool, ordered=True)
    below, above = _open_ends(use, span)
    ticks = {tick: tick_text(tick) for tick in (stops if len(stops) > 2 else span.ticks(3))}
    ticks |= {span.low: f"≤ {tick_text(span.low)}"} if below else {}
    ticks |= {span.high: f"≥ {tick_text(span.high)}"} if above else {}

    def index(cells: pl.Series) -> pl.Series:
        return _indexes(np.rint(np.clip(_along(span, stops, _numbers(cells)), 0, 1) * (_LEVELS - 1)))

    at_ticks = [outputs[at] for at in index(pl.Series(sorted(ticks), dtype=pl.Float64))]
    key = _swatches(use, [ticks[tick] for tick in sorted(ticks)], at_ticks)
    return replace(_lookup(use, outputs, index, key), clamps_to=span if below or above else None)


def clamped_sides(values: pl.Series, span: Range) -> Sides:
    """Returns -1 for a value below the range, 1 for one above it, and else 0."""
    numbers, slack = _numbers(values), (span.high - span.low) * 1e-9 * (span.kind != "log")
    below = (numbers < span.low - slack) & ((numbers > 0) | (span.kind != "log"))
    return (numbers > span.high + slack).astype(np.int8) - below


def _open_ends(use: ScaleUse, span: Range) -> tuple[bool, bool]:
    """Returns whether there are values below the range, and above it."""
    if use.theme.conventions.layers_apart:
        return False, False
    sides = clamped_sides(use.values, span)
    return bool(sides.min(initial=0) < 0), bool(sides.max(initial=0) > 0)


def _color_bar(use: ScaleUse, span: Range, stops: list[float], mid: float | None, pool: ColorPool) -> FittedScale:
    crosses_zero, is_specified = span.low < 0 < span.high, bool(stops)
    scheme = _scheme(use, pool, crosses_zero)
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
    marked = stops if len(stops) == 3 and is_specified else span.ticks(4)
    ticks = tuple((float(span.fraction(tick)), tick_text(tick)) for tick in marked)
    ends = tuple(tick_text(float(f"{end:.3g}")) for end in (span.low, span.high))
    key = ColorBar(None, bar, ticks, open_ends=_open_ends(use, span), ends=ends)
    missing_label = use.missing_label if np.isnan(span.fraction(_numbers(use.values))).any() else None
    scale = _lookup(use, levels, lambda cells: _indexes(level(_numbers(cells))), key, missing_label)
    return replace(scale, clamps_to=span if any(key.open_ends) else None)


def _specified_range(use: ScaleUse) -> list[Any] | None:
    specified: Any = use.options.range
    listed = list(specified.values()) if isinstance(specified, dict) else specified
    return listed and [use.property.parse(each, use.theme) for each in listed]


def _outputs(use: ScaleUse, count: int, pool: ColorPool, ordered: bool) -> list[Any]:
    """Returns the output for each of `count` categories or steps."""
    specified = _specified_range(use)
    if isinstance(use.options, ShapeScale):
        return list(islice(cycle(specified or range(len(SHAPES))), count))
    if isinstance(use.options, DashScale):
        return list(islice(cycle(specified or NAMED_DASHES), count))
    if isinstance(use.options, NumberScale):
        specified = specified or list(use.property.scale_range or ())
        return np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(specified)), specified).tolist()
    if specified and not (ordered and len(specified) < count):
        return list(islice(cycle(specified), count))
    return _scheme(use, pool, crosses_zero=False).pick(count)


def _numeric_domain(use: ScaleUse) -> list[float]:
    domain = use.options.domain or []
    numbers = [float(each) for each in domain if not isinstance(each, str)]
    if len(numbers) < len(domain) or any(low >= high for low, high in pairwise(numbers)):
        raise BadValueError(
            "this scale's 'domain' must be numbers in increasing order", "to reverse a scheme, add _r to its name"
        )
    return numbers


def _scheme(use: ScaleUse, pool: ColorPool, crosses_zero: bool) -> Scheme:
    options, palette = use.options, use.theme.palette
    assert isinstance(options, ColorScale)
    if specified := _specified_range(use):
        return Scheme(tuple(specified), "sequential", options.stepped)
    diverges = crosses_zero or options.mid is not None
    if options.scheme:
        pool.reserve_scheme(options.scheme)
        scheme = find_scheme(options.scheme)
    else:
        own = palette.diverging[0] if diverges else palette.sequential[use.cycle_index % len(palette.sequential)]
        name = own if use.theme.conventions.layers_apart else pool.take_scheme(diverges)
        scheme = replace(find_scheme(name), stepped=False)
    scheme = replace(scheme, stepped=True) if options.stepped else scheme
    return scheme.visible_on(palette.background) if use.thin else scheme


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
