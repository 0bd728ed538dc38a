"""The order in which Circos draws a plot's rows, where that decides which of them can be seen."""

import polars as pl

from circspec.tools.circos.config.settings import Settings

_LARGEST_FIRST = "start - end"
_STATED = {"value": ("value", "-value"), "size": ("end - start", _LARGEST_FIRST)}  # rising, and falling
_USUAL = {"heatmap": _LARGEST_FIRST, "highlight": "start"}
_SORTABLE = ("scatter", *_USUAL)


def sort_key(settings: Settings, kind: str, rows: pl.DataFrame) -> str | None:
    """What a `sort` step must go by. None where the file's order will do."""
    stated = settings.text("sort")
    if stated in _STATED and kind in _SORTABLE and (stated != "value" or "value" in rows.columns):
        return _STATED[stated]["asc" not in (settings.text("sort_direction") or "asc")]
    settings.refuse(["sort"])
    return _USUAL[kind] if kind in _USUAL and _overlap(rows) else None


def _overlap(rows: pl.DataFrame) -> bool:
    """Whether any two rows share more than an end."""
    spans = rows.select("chrom", low=pl.min_horizontal("start", "end"), high=pl.max_horizontal("start", "end"))
    reached = pl.col("high").cum_max().shift().over("chrom")
    return bool(spans.sort("low").select((pl.col("low") < reached).any()).item())
