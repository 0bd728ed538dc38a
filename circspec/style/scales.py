"""Scales: a column of data to a column of colours, numbers or shapes, with its key for the legend."""

from collections.abc import Callable
from itertools import cycle, islice, pairwise
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct, structs

from circspec.common.arrays import Floats
from circspec.common.columns import filled
from circspec.common.ranges import Range, fitted, tick_text
from circspec.common.records import replace
from circspec.diagnostics import BadValueError
from circspec.expr.terms import constant_text
from circspec.ir import SHAPES
from circspec.spec.option_types import natural_order
from circspec.spec.style import ColorScale, NumberScale, ShapeScale
from circspec.style.colors import ColorNames, blend
from circspec.style.legend_keys import Entry, Key, Ramp, Swatches
from circspec.style.palettes import Theme
from circspec.style.properties import PROPERTIES, parse_column
from circspec.style.schemes import Scheme, find_scheme

_LEVELS = 255  # odd, so that the middle of a diverging scheme is one of them
_RAMP_STEPS = 33


class Mapper(Struct, frozen=True):
    """Maps the values of one property of one layer."""

    name: str
    scale: ColorScale | NumberScale | ShapeScale
    colors: ColorNames
    theme: Theme
    turn: int = 0  # picks among default schemes, so that neighbouring heat maps differ
    thin: bool = False  # the marks are too slight to show in a colour close to the page's

    def apply(self, values: pl.Series) -> tuple[pl.Series, Key | None]:
        kind = self._kind(values)
        if kind == "identity":
            return parse_column(self.name, values, self.colors), None
        if kind == "category":
            mapped, key = self._by_category(values)
        else:
            if values.dtype == pl.String and values.null_count() < len(values):
                raise BadValueError(f"a {kind} scale needs numbers, but the field is text", "use 'scale: category'")
            numbers = values.cast(pl.Float64).to_numpy()
            mapped, key = self._by_threshold(numbers) if kind == "threshold" else self._continuous(numbers, kind)
        if isinstance(self.scale, ColorScale):
            missing = (
                self.colors.parse(self.scale.missing)
                if self.scale.missing
                else (self.theme.neutral if self.thin else self.theme.missing)
            )
            if mapped.has_nulls() and isinstance(key, Swatches):
                label = "Other" if self._is_listed else "NA"
                key = replace(key, entries=(*key.entries, Entry(label, missing)))
            mapped = filled(mapped, missing)
        return mapped, key

    def fitted_to(self, numbers: pl.Series) -> Callable[[pl.Series], pl.Series]:
        """Maps other values on the ramp that these numbers gave."""
        kind = self._kind(numbers)
        usable = numbers.filter(numbers.cast(pl.Float64) > 0) if kind == "log" else numbers
        ends = pl.Series([usable.min(), usable.max()], dtype=pl.Float64)
        fixed = replace(self, scale=structs.replace(self.scale, scale=kind))
        return lambda values: fixed.apply(pl.concat([ends, values]))[0][2:]

    @property
    def _is_listed(self) -> bool:
        return bool(self.scale.domain) or isinstance(self.scale.range, dict)

    def _kind(self, values: pl.Series) -> str:
        scale = self.scale
        if scale.scale:
            return scale.scale
        if (
            isinstance(scale, ColorScale)
            and values.dtype == pl.String
            and not (self._is_listed or scale.range or scale.scheme)
        ):
            distinct = values.drop_nulls().unique(maintain_order=True)
            if len(distinct) and all(self.colors.find(text) is not None for text in distinct):
                return "identity"
        by_name = isinstance(scale.range, dict) or any(isinstance(each, str | bool) for each in scale.domain or ())
        if by_name or isinstance(scale, ShapeScale) or not (values.dtype.is_numeric() or values.dtype == pl.Null):
            return "category"
        stated = find_scheme(scale.scheme) if isinstance(scale, ColorScale) and scale.scheme else None
        return (
            "category"
            if stated and stated.kind == "qualitative" and values.n_unique() <= len(stated.colors)
            else "linear"
        )

    def _stated_range(self) -> list[Any] | None:
        stated: Any = self.scale.range
        listed = list(stated.values()) if isinstance(stated, dict) else stated
        return listed and [PROPERTIES[self.name].parse(each, self.colors) for each in listed]

    def _outputs(self, count: int, ordered: bool) -> list[Any]:
        """What each of this many categories or steps gets."""
        stated = self._stated_range()
        if isinstance(self.scale, ShapeScale):
            return list(islice(cycle(stated or range(len(SHAPES))), count))
        if isinstance(self.scale, NumberScale):
            stated = stated or list(PROPERTIES[self.name].default_range or ())
            return np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(stated)), stated).tolist()
        if stated and not (ordered and len(stated) < count):
            return list(islice(cycle(stated), count))
        return list(self._scheme(False).pick(count) if ordered or self.scale.scheme else self.theme.categories(count))

    def _series(self, outputs: list[Any], index: pl.Series) -> pl.Series:
        return pl.Series(outputs, dtype=PROPERTIES[self.name].dtype).gather(index)

    def _entry(self, label: str, output: Any) -> Entry:
        return Entry(label, from_data=True, **({self.name: output} if self.name != "font_size" else {}))

    def _by_category(self, values: pl.Series) -> tuple[pl.Series, Key]:
        texts = values.cast(pl.String).str.strip_suffix(".0") if values.dtype.is_float() else values.cast(pl.String)
        present = texts.drop_nulls().unique().to_list()
        if isinstance(self.scale.range, dict):
            names = list(self.scale.range)
        elif self.scale.domain:
            names = list(dict.fromkeys(constant_text(each) for each in self.scale.domain))
        else:
            names = sorted(present, key=float if values.dtype.is_numeric() else natural_order)
        _check_case(names, present)
        outputs = self._outputs(len(names), ordered=False)
        index = texts.cast(pl.Enum(names), strict=False).to_physical()
        return self._series(outputs, index), Swatches(None, tuple(map(self._entry, names, outputs)))

    def _by_threshold(self, numbers: Floats) -> tuple[pl.Series, Key]:
        cuts = self._domain()
        if not cuts:
            raise BadValueError("a threshold scale needs 'domain'", "list the values at which it steps")
        outputs = self._outputs(len(cuts) + 1, ordered=True)
        texts = [tick_text(cut) for cut in cuts]
        labels = [f"< {texts[0]}", *(f"{low} to {high}" for low, high in pairwise(texts)), f"≥ {texts[-1]}"]
        index = _indexes(np.where(np.isnan(numbers), np.nan, np.searchsorted(cuts, numbers, "right")))
        return self._series(outputs, index), Swatches(None, tuple(map(self._entry, labels, outputs)))

    def _domain(self) -> list[float]:
        domain = self.scale.domain or []
        numbers = [float(each) for each in domain if not isinstance(each, str)]
        if len(numbers) < len(domain) or any(low >= high for low, high in pairwise(numbers)):
            raise BadValueError("this scale's 'domain' must be rising numbers", "to turn a scheme round, add _r to it")
        return numbers

    def _scheme(self, crosses_zero: bool) -> Scheme:
        assert isinstance(self.scale, ColorScale)
        if stated := self._stated_range():
            return Scheme(tuple(stated), "sequential", self.scale.stepped)
        diverges = crosses_zero or self.scale.mid is not None
        name = self.theme.diverging if diverges else self.theme.sequential[self.turn % len(self.theme.sequential)]
        scheme = find_scheme(self.scale.scheme) if self.scale.scheme else replace(find_scheme(name), stepped=False)
        scheme = replace(scheme, stepped=True) if self.scale.stepped else scheme
        return scheme.visible_on(self.theme.background) if self.thin else scheme

    def _continuous(self, numbers: Floats, kind: str) -> tuple[pl.Series, Key]:
        stops = self._domain()
        if len(stops) == 1 or (kind == "log" and stops and stops[0] <= 0):
            raise BadValueError("'domain' needs a lowest and a highest value", "on a log scale, both are above zero")
        usable = numbers[numbers > 0] if kind == "log" else numbers[~np.isnan(numbers)]
        extent = (float(usable.min()), float(usable.max())) if len(usable) else None
        span = Range(stops[0], stops[-1], kind) if stops else fitted(None, None, extent, kind, nice=False)
        if isinstance(self.scale, ColorScale):
            return self._ramp(numbers, span, stops, self.scale.mid)
        outputs = self._outputs(_LEVELS, ordered=True)
        shown = span.ticks(3)
        entries = (
            self._entry(tick_text(tick), outputs[round(float(span.share(tick)) * (_LEVELS - 1))]) for tick in shown
        )
        index = _indexes(np.rint(np.clip(_along(span, stops, numbers), 0, 1) * (_LEVELS - 1)))
        return self._series(outputs, index), Swatches(None, tuple(entries))

    def _ramp(self, numbers: Floats, span: Range, stops: list[float], mid: float | None) -> tuple[pl.Series, Key]:
        scheme = self._scheme(span.low < 0 < span.high)
        if (
            mid is None
            and scheme.kind == "diverging"
            and not scheme.stepped
            and len(stops) < 3
            and span.low < 0 < span.high
        ):
            mid = 0.0
        if mid is not None and not stops and span.kind != "log":
            reach = max(span.high - mid, mid - span.low)
            span = replace(span, low=mid - reach, high=mid + reach)
        if mid is not None:
            stops = [span.low, float(np.clip(mid, span.low, span.high)), span.high]
        levels = list(scheme.colors) if scheme.stepped else blend(scheme.colors, np.linspace(0, 1, _LEVELS)).tolist()

        def level(values: Floats) -> Floats:
            return np.clip(np.floor(_along(span, stops, values) * len(levels)), 0, len(levels) - 1)

        count = len(levels) * (1 if len(stops) < 3 else 8) if scheme.stepped else _RAMP_STEPS
        shares = (np.arange(count) + 0.5) / count if scheme.stepped else np.linspace(0, 1, count)
        bar = tuple(levels[int(index)] for index in level(span.value(shares)))
        marked = stops if len(stops) == 3 and self.scale.domain else span.ticks(4)
        ticks = tuple((float(span.share(tick)), tick_text(tick)) for tick in marked)
        return self._series(levels, _indexes(level(numbers))), Ramp(None, bar, ticks, scheme.stepped)


def _check_case(names: list[str], present: list[str]) -> None:
    unlisted = {text.casefold(): text for text in sorted(set(present) - set(names))}
    for name in sorted(set(names) - set(present)):
        if meant := unlisted.get(name.casefold()):
            raise BadValueError(f"no row has '{name}', but some have '{meant}'", "spell it as the data does")


def _along(span: Range, stops: list[float], values: Floats) -> Floats:
    """With three or more stops, each stretch between two gets an equal part of the outputs."""
    shares = span.share(values)
    return np.interp(shares, span.share(np.array(stops)), np.linspace(0, 1, len(stops))) if len(stops) > 2 else shares


def _indexes(whole: Floats) -> pl.Series:
    return pl.Series(whole, nan_to_null=True).cast(pl.UInt32)
