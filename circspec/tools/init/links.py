"""Layers for rows that have two ends: structural variants, fusions, alignments, loops and flows."""

import polars as pl

from circspec.tools.init.proposal import MOST_LABELS, FileInFigure, ProposedLayer, are_categories

_WIDE = 5e-4  # of the circle: an end that is this wide shows as a ribbon
_NEAR = 2e-3  # of the circle: a link that spans less is a speck
_CROWD = 2_000


def chords(subject: FileInFigure) -> list[ProposedLayer]:
    return [subject.links("A chord from each row to each column, as wide as its value.", type="chord", name=None)]


def structural_variants(subject: FileInFigure) -> list[ProposedLayer]:
    rows = subject.file.structural
    if rows is None or rows.is_empty():
        return []
    remark = "Structural variants."
    if rows.schema.get("FILTER") == pl.String and (rows["FILTER"] != "PASS").any():
        remark += ' Some failed the caller\'s tests: add `filter: FILTER == "PASS"` to leave those out.'
    return [*_density(subject, rows), subject.links(remark, color={"field": "type"})]


def pairs(subject: FileInFigure) -> list[ProposedLayer]:
    rows, file = subject.rows, subject.file
    if file.format.name in ("arriba", "star-fusion"):
        names = [subject.track("text", "Each fusion's name, at both its ends.", name=None, side="outside")]
        return [*names * (rows.height * 2 <= MOST_LABELS), subject.links("Gene fusions.", name=None, color="source")]
    ribbon = (
        file.is_alignment or file.format.name in ("collinearity", "hal") or subject.typical_share(quantile=0.75) > _WIDE
    )
    color: object = "source" if rows["chrom"].n_unique() > 1 else None
    if are_categories(rows, "type"):
        color = {"field": "type"}
    elif color is None and "identity" in rows.columns and rows["identity"].n_unique() > 1:
        color = {"field": "identity", "scheme": "viridis_r"}
    remark = "Ribbons between matching stretches; inverted ones twist." if ribbon else "A link for each pair."
    if rows.height > _CROWD:
        remark += " To thin them, add a `filter`, or `transform: [{bundle: 10kb}]`."
    name = None if color == "source" else subject.name  # a legend's chip could show only one of the colours
    return [*_density(subject, rows), subject.links(remark, name=name, ribbon=ribbon or None, color=color)]


def _density(subject: FileInFigure, rows: pl.DataFrame) -> list[ProposedLayer]:
    """Where links are too many or too short to be told apart."""
    near = (pl.col("chrom") == pl.col("chrom2")) & ((pl.col("start") - pl.col("start2")).abs() < _NEAR * subject.shown)
    specks = rows.select(near.sum()).item()
    if subject.file.is_alignment or subject.file.format.name == "hal" or (rows.height < _CROWD and specks < _CROWD / 4):
        return []
    return [subject.track("histogram", "The number of link ends in each bin.", transform=[{"link_density": "auto"}])]
