"""Decides which uses of scales show the same field, and merges each such group into one use to fit."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import polars as pl
from msgspec import Struct

from circspec.common.grouping import connected
from circspec.common.records import replace
from circspec.spec.style import ColorScale
from circspec.style.known_categories import recognised
from circspec.style.scale_use import (
    ColorRange,
    ScaleUse,
    categories_in,
    category_texts,
    has_own_outputs,
    is_listed,
    scale_kind,
)

# Every format has columns of these names, with a meaning of its own.
_FORMAT_FIELDS = ("type", "name", "score")
# Two fields are not the same merely because both have one of these.
_CATCH_ALLS = frozenset(("", ".", "na", "none", "other", "unknown"))
_MOST_TITLES = 3


class Relations(Struct, frozen=True):
    """How one layer is related to the others on its page."""

    identity: int  # is equal for the same layer in different panels
    range_partner: str | None  # the id of the layer that its `share_scale` means


class SharedScale(Struct, frozen=True, eq=False):
    """The uses that get one scale."""

    uses: list[ScaleUse]
    merged: ScaleUse  # has the values of all, and of any others that share their range
    kind: str


def share_scales(uses: list[ScaleUse], relations: Mapping[str, Relations]) -> list[SharedScale]:
    kinds = [scale_kind(use) for use in uses]
    if len(uses) == 1:
        return [SharedScale(uses, uses[0], kinds[0])]
    ties = [
        list(_ties(use, kind, relations[use.origin.layer_id].identity)) for use, kind in zip(uses, kinds, strict=True)
    ]
    for at, partner in _range_partners(uses, kinds, relations):
        ties[at].append(at)
        ties[partner].append(at)
    return [each for group in connected(ties) for each in _merged([uses[at] for at in group], kinds[group[0]])]


def _is_continuous(kind: str) -> bool:
    return kind not in ("category", "threshold", "identity")


def _ties(use: ScaleUse, kind: str, identity: int) -> Iterator[Hashable]:
    """Yields keys, of which the uses that share a scale have one in common."""
    origin, ends = use.origin, use.color_range or ColorRange()
    if kind == "identity" or ends.share is False:
        return
    if use.theme.conventions.layers_apart:
        is_bare = replace(use.options, title=None, legend=True) == type(use.options)(
            use.options.field, use.options.expr
        )
        if is_bare and kind == "category" and use.values.dtype == pl.String and use.field not in ("value", "series"):
            yield use.name, use.field
        return
    channel = "color" if isinstance(use.options, ColorScale) else use.name
    field = (channel, kind, origin.name, origin.recipe, repr(use.options.domain), ends.low, ends.high)
    look = _look(use)
    # The repeats of a layer have one range of numbers even if each has its own colours.
    yield field, origin.written_at, None if _is_continuous(kind) else look
    yield field, look, "layer", identity
    yield field, look, origin.rows
    if kind == "category":
        yield from ((field, look, tie) for tie in _category_ties(use))
    elif look and (use.options.domain or None not in (ends.low, ends.high)):
        yield field, look, "specified"  # the options leave nothing to fit
    elif origin.is_named:
        yield field, look, origin.name in _FORMAT_FIELDS and origin.formats


def _category_ties(use: ScaleUse) -> Iterator[Hashable]:
    origin = use.origin
    if is_listed(use):
        yield None  # the options say what the categories are
        return
    names = categories_in(use)
    if known := recognised(origin.name, names):
        yield "known", known.name
    elif origin.is_named and not has_own_outputs(use):
        yield "named", origin.name in _FORMAT_FIELDS and origin.formats
    # Series with no names are numbered, and a comparison gives true and false, whatever they are of.
    if origin.is_named or (use.values.dtype == pl.String and not all(name.isdecimal() for name in names)):
        if use.series and not origin.is_named and has_own_outputs(use):
            yield use.series  # a list of colours goes with a list of values, one by one
        else:
            yield from (name for name in names if name.lower() not in _CATCH_ALLS)


def _look(use: ScaleUse) -> str:
    """The options that say what the values look like. They are empty if the spec has none."""
    rest = replace(use.options, field=None, expr=None, scale=None, domain=None, title=None, legend=True)
    return "" if rest == type(rest)() else repr(rest)


def _range_partners(
    uses: list[ScaleUse], kinds: list[str], relations: Mapping[str, Relations]
) -> Iterator[tuple[int, int]]:
    """Yields the index of each use that has `share_scale`, with that of the use that it names."""
    by_id = {use.origin.layer_id: at for at, use in enumerate(uses) if use.color_range}
    for layer_id, at in by_id.items():
        partner = by_id.get(relations[layer_id].range_partner or "")
        if partner is not None and (
            kinds[at] == kinds[partner] or all(_is_continuous(kinds[i]) for i in (at, partner))
        ):
            yield at, partner


def _first(values: Iterator[Any]) -> Any:
    return next((value for value in values if value is not None), None)


def _merged(uses: list[ScaleUse], kind: str) -> Iterator[SharedScale]:
    """Gives the uses one domain, and a scale for each look. The first use that specifies a key decides it."""
    if len(uses) == 1:
        yield SharedScale(uses, uses[0], kind)
        return
    scale, domain = _first(use.options.scale for use in uses), _first(use.options.domain for use in uses)
    ranges = [use.color_range for use in uses if use.color_range]
    ends = ColorRange(_first(own.low for own in ranges), _first(own.high for own in ranges)) if ranges else None
    series = tuple(dict.fromkeys(name for use in uses for name in use.series))
    values = _pooled(uses, kind)
    looks = [_look(use) for use in uses]
    usual = next(filter(None, looks), "")
    for look in dict.fromkeys(own or usual for own in looks):
        members = [use for use, own in zip(uses, looks, strict=True) if (own or usual) == look]
        first = uses[looks.index(look)]
        title = _first(use.options.title for use in members)
        missing = dict.fromkeys(use.missing_label for use in members if use.values.has_nulls())
        merged = replace(
            first,
            name=first.name if all(use.name == first.name for use in members) else "color",
            options=replace(first.options, scale=scale, domain=domain, title=title),
            values=values,
            origin=replace(first.origin, title=_common_title(members)),
            thin=any(use.thin for use in members),
            mark=first.mark if all(use.mark == first.mark for use in members) else "box",
            series=series,
            color_range=ends,
            missing_label=" or ".join(missing) or first.missing_label,
        )
        yield SharedScale(members, merged, scale or kind)


def _common_title(uses: list[ScaleUse]) -> str | None:
    """Returns a title that is true of every use. The layers' name stands in for a field that has none."""
    titles = list(dict.fromkeys(filter(None, (use.origin.title for use in uses))))
    if titles and "value" not in titles and len(titles) <= _MOST_TITLES:
        return ", ".join(titles)
    names = {use.origin.layer_name for use in uses}
    return (names.pop() if len(names) == 1 else None) or ("value" if titles else None)


def _pooled(uses: list[ScaleUse], kind: str) -> pl.Series:
    columns = [use.values.unique() if kind == "category" else use.values for use in uses]
    if all(column.dtype.is_numeric() or column.dtype == pl.Null for column in columns):
        is_whole = all(column.dtype.is_integer() for column in columns)
        return pl.concat(
            column.cast(pl.Int128 if is_whole and kind == "category" else pl.Float64) for column in columns
        )
    return pl.concat(map(category_texts, columns))
