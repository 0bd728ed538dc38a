"""The order in which Circos draws a plot's rows. It matters where rows overlap."""

import polars as pl

from circspec.tools.circos.config.settings import Settings

_LARGEST_FIRST = "start - end"
_BY_SORT_SETTING = {"value": ("value", "-value"), "size": ("end - start", _LARGEST_FIRST)}  # ascending, descending
_USUAL = {"heatmap": _LARGEST_FIRST, "highlight": "start"}
_SORTABLE = ("scatter", *_USUAL)


def sort_key(settings: Settings, kind: str, rows: pl.DataFrame) -> str | None:
    """Returns the expression for a `sort` step, or None if the file's order gives the same figure."""
    sort = settings.text("sort")
    if sort in _BY_SORT_SETTING and kind in _SORTABLE and (sort != "value" or "value" in rows.columns):
        return _BY_SORT_SETTING[sort]["asc" not in (settings.text("sort_direction") or "asc")]
    settings.warn_untranslated(["sort"])
    return _USUAL[kind] if kind in _USUAL and _overlap(rows) else None


def _overlap(rows: pl.DataFrame) -> bool:
    """Returns whether any two rows overlap by more than an end point."""
    spans = rows.select("chrom", low=pl.min_horizontal("start", "end"), high=pl.max_horizontal("start", "end"))
    reached = pl.col("high").cum_max().shift().over("chrom")
    return bool(spans.sort("low").select((pl.col("low") < reached).any()).item())
