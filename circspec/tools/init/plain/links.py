"""Layers for rows that have two ends: structural variants, fusions, alignments and loops."""

import polars as pl

from circspec.tools.init.genomes import is_within_one
from circspec.tools.init.proposal import FileInFigure, ProposedLayer, are_categories

_WIDE = 5e-4  # of the circle: an end that is this wide shows as a ribbon
_NEAR = 2e-3  # of the circle: a shorter link looks like a dot
_SEGMENT = 2e-5  # of the circle: deletions and duplications of this size are changes of copy number
_FEWEST_SEGMENTS = 30
_CROWD = 2_000
_ON_ITSELF = pl.all_horizontal(pl.col(name) == pl.col(f"{name}2") for name in ("chrom", "start", "end"))


def structural_variants(source: FileInFigure) -> list[ProposedLayer]:
    rows = source.file.structural
    if rows is None or rows.is_empty():
        return []
    remark = "Each link is a structural variant."
    if rows.schema.get("FILTER") == pl.String and (rows["FILTER"] != "PASS").any():
        remark += ' Some did not pass the caller\'s filters. Add `filter: FILTER == "PASS"` to leave those out.'
    spans = rows.select(start="start", end="end2")
    are_segments = rows.height >= _FEWEST_SEGMENTS and rows["sv_class"].is_in(["DEL", "DUP"]).fill_null(False).all()
    if are_segments and source.typical_fraction(spans) > _SEGMENT:
        remark = remark.replace("Each link is a structural variant.", "Each tile is a loss or a gain.")
        return [source.track("tile", remark, filter='type in ["DEL", "DUP"]', color={"field": "type"})]
    field = "type" if rows["sv_class"].has_nulls() else "sv_class"
    return [*_density(source, rows), source.links(remark, color={"field": field})]


def pairs(source: FileInFigure) -> list[ProposedLayer]:
    rows, file = source.rows, source.file
    if file.format.name in ("arriba", "star-fusion"):
        return [source.links("Each link is a gene fusion.")]
    ribbon = (
        file.is_alignment
        or file.format.name in ("collinearity", "hal")
        or source.typical_fraction(quantile=0.75) > _WIDE
    )
    color: object = "source" if rows["chrom"].n_unique() > 1 and not source.has_white_sectors else None
    if not ribbon and are_categories(rows, "sv_class") and not rows["sv_class"].has_nulls():
        color = {"field": "sv_class"}
    elif are_categories(rows, "type"):
        color = {"field": "type"}
    elif color is None and "identity" in rows.columns and rows["identity"].n_unique() > 1:
        color = {"field": "identity", "scheme": "viridis_r"}
    remark = "Ribbons join matching regions. Inverted ones are twisted." if ribbon else "Each pair is one link."
    if rows.height > _CROWD:
        remark += " To draw fewer, add a `filter`, or `transform: [{bundle: 10kb}]`."
    name = None if color == "source" else source.name  # a legend's swatch could show only one of the colours
    only = None
    if file.is_alignment and is_within_one(file) and rows.select(_ON_ITSELF.any() & ~_ON_ITSELF.all()).item():
        only = "not intra or start != start2 or end != end2"
        remark += " The match of a region with itself is left out."
    links = source.links(remark, name=name, filter=only, ribbon=ribbon or None, color=color)
    return [*_density(source, rows), links]


def _density(source: FileInFigure, rows: pl.DataFrame) -> list[ProposedLayer]:
    """Returns a histogram of link ends, if the links are too many or too short to be seen separately."""
    near = (pl.col("chrom") == pl.col("chrom2")) & ((pl.col("start") - pl.col("start2")).abs() < _NEAR * source.shown)
    short_links = rows.select(near.sum()).item()
    if (
        source.file.is_alignment
        or source.file.format.name == "hal"
        or (rows.height < _CROWD and short_links < _CROWD / 4)
    ):
        return []
    return [
        source.track(
            "histogram", "The bars show the number of link ends in each bin.", transform=[{"link_density": "auto"}]
        )
    ]
