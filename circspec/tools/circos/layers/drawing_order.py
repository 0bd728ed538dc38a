"""The order in which Circos draws a layer's rows. It matters where rows overlap, and it gives tiles their lanes."""

import polars as pl

from circspec.tools.circos.config.settings import Settings
from circspec.tools.circos.layers.datafiles import LayerData

_LARGEST_FIRST = "start - end"
_BY_SORT_SETTING = {"value": ("value", "-value"), "size": ("end - start", _LARGEST_FIRST)}  # ascending, descending
_USUAL = {"heatmap": _LARGEST_FIRST, "highlight": "start"}
_SORTABLE = ("scatter", "tile", *_USUAL)


def sort_key(settings: Settings, kind: str, data: LayerData, varying: set[str]) -> str | None:
    """Returns the expression for a `sort` step, or None if the file's order gives the same figure.

    `varying` names the properties that differ between rows.
    """
    rows = data.rows
    if data.in_two_lines:
        is_mixed = "name" in rows.columns and not rows["name"].is_sorted()
        return "name" if is_mixed and (varying or settings.number("stroke_thickness", 0)) else None
    sort = settings.text("sort")
    if sort in _BY_SORT_SETTING and kind in _SORTABLE and (sort != "value" or "value" in rows.columns):
        return _BY_SORT_SETTING[sort]["asc" not in (settings.text("sort_direction") or "asc")]
    settings.warn_untranslated(["sort"])
    if kind == "tile":
        return "start" if "z" in varying or _shorter_comes_first(rows) else None
    return _USUAL[kind] if kind in _USUAL and _overlap(rows) else None


def _shorter_comes_first(rows: pl.DataFrame) -> bool:
    """Returns whether a row is shorter than a later one with the same start, which a spec would place first."""
    spans = rows.select("chrom", low=pl.min_horizontal("start", "end"), high=pl.max_horizontal("start", "end"))
    return bool(spans.select((pl.col("high").diff().over("chrom", "low") > 0).any()).item())


def _overlap(rows: pl.DataFrame) -> bool:
    """Returns whether any two rows overlap by more than an end point."""
    spans = rows.select("chrom", low=pl.min_horizontal("start", "end"), high=pl.max_horizontal("start", "end"))
    reached = pl.col("high").cum_max().shift().over("chrom")
    return bool(spans.sort("low").select((pl.col("low") < reached).any()).item())
