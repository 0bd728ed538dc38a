"""Each track's value range: stated, shared with other tracks, or fitted to its rows."""

from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct, field

from circspec.common.arrays import has_row
from circspec.common.columns import kept, repeated, with_columns
from circspec.common.ranges import Range, fitted
from circspec.common.records import replace
from circspec.formats.table import WEIGHT
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.lower.layer import Layer
from circspec.spec.option_types import as_list
from circspec.tracks.base.track import Cell, Track
from circspec.tracks.base.value_track import ValueTrack


class Ranges(Struct, frozen=True):
    whole: Range = field(default_factory=lambda: Range(0, 1))
    cells: dict[int, Range] = field(default_factory=dict)


def hosts(tracks: list[Layer], at: int) -> list[int]:
    """The tracks in whose rings an overlay is drawn."""
    options = tracks[at].options
    assert isinstance(options, Track)
    if isinstance(options.overlay, bool):
        return [at - 1] * options.overlay
    return [index for index, track in enumerate(tracks) if track.id in as_list(options.overlay)]


def stated_cells(layer: Layer) -> list[tuple[list[int], Cell]]:
    assert isinstance(layer.options, Track)
    cells = layer.options.cells or {}
    return [(layer.selection.find(key, layer.node / "cells" / key), cell) for key, cell in cells.items()]


def value_ranges(tracks: list[Layer], axis: Axis) -> list[Ranges]:
    family = list(range(len(tracks)))
    for at, track in enumerate(tracks):
        options = track.options
        if isinstance(options, ValueTrack):
            named = [index for index, other in enumerate(tracks) if other.id == options.share_scale]
            for partner in named or (hosts(tracks, at)[:1] if options.shares_overlay_scale else ()):
                if isinstance(tracks[partner].options, ValueTrack):
                    family = [family[partner] if head == family[at] else head for head in family]
    found = {
        head: _fit([track for track, own in zip(tracks, family, strict=True) if own == head], axis)
        for head in dict.fromkeys(family)
        if isinstance(tracks[head].options, ValueTrack)
    }
    return [found.get(head, Ranges()) for head in family]


def _fit(family: list[Layer], axis: Axis) -> Ranges:
    members = [(layer, layer.options) for layer in family if isinstance(layer.options, ValueTrack)]

    def first(key: str) -> Any:
        return next((value for _, options in members if (value := getattr(options, key)) is not None), None)

    kind = first("scale") or "linear"
    nice = all(options.nice for _, options in members)
    reached = []
    for layer, options in members:
        marks = layer.spans(axis)
        base = options.base_value(layer) if options.from_baseline or options.baseline is not None else None
        reached.append((layer, marks, options.reach(layer, marks), base if nice else None))

    def fit(low: float | None, high: float | None, sector: int | None) -> Range:
        ends = []
        for _, marks, arrays, base in reached:
            for values in arrays if sector is None else (values[marks.sector == sector] for values in arrays):
                usable = values[values > 0] if kind == "log" else values[~np.isnan(values)]
                ends += [usable.min(), usable.max()] if len(usable) else []
            ends += [base] if base is not None and np.isfinite(base) and (kind != "log" or base > 0) else []
        extent = (float(min(ends)), float(max(ends))) if ends else None
        return replace(fitted(low, high, extent, kind, nice), padding=max(options.padding for _, options in members))

    low, high = first("min"), first("max")
    per_cell = any(options.autoscale == "cell" for _, options in members)
    limits = dict.fromkeys(family[0].selection.active_sectors.tolist() if per_cell else (), (low, high))
    for sectors, cell in (pair for layer in family for pair in stated_cells(layer)):
        if (cell.min, cell.max) != (None, None):
            limits |= dict.fromkeys(
                sectors, (low if cell.min is None else cell.min, high if cell.max is None else cell.max)
            )
    ranges = Ranges(fit(low, high, None), {sector: fit(*ends, sector) for sector, ends in limits.items()})
    for (layer, marks, arrays, _), (_, options) in zip(reached, members, strict=True):
        if not options.overflow and (limits or (low, high) != (None, None)):
            shares = [Ring(0, 1, False, ranges.whole, ranges.cells).shares(values, marks.sector) for values in arrays]
            beyond = np.any([(share < -1e-9) | (share > 1 + 1e-9) for share in shares], axis=0)
            _count_clamped(layer, kept(layer.data.rows, has_row(marks.row[beyond], layer.data.rows.height)))
    return ranges


def _value_text(row: dict[str, Any]) -> str:
    return "this mark" if row.get("value") is None else f"{row['value']:.6g}"


def _count_clamped(layer: Layer, rows: pl.DataFrame) -> None:
    ledger = layer.data.ledger
    ledger.clamped = rows.height
    hint = "widen 'min' and 'max', or set 'overflow: true'"
    counted_once = with_columns(rows, repeated(1, pl.Int64, rows.height, WEIGHT))
    ledger.warn(
        counted_once,
        "clamped",
        "clamped",
        lambda row: (f"{_value_text(row)} is beyond the track's range", hint),
        "note",
    )
