"""Tracks for rows that have no numbers: sequence, genes, small variants, reads and plain intervals."""

import polars as pl

from circspec.formats.table import BLOCK_STARTS, OPTION
from circspec.tools.init.proposal import MOST_LABELS, FileInFigure, ProposedLayer, are_categories
from circspec.tools.init.survey import SMALL_VARIANTS

_GENE_FORMATS = {"genbank", "gff2", "gff3", "gtf", "genePred", "genePredExt", "refFlat"}
_SYMBOLS = ("gene_name", "geneSymbol", "name2", "gene", "name")
_PROKARYOTE = 15_000_000  # bases, up to which single genes can be seen and GC skew means something
_SHORT = 10_000  # bases, for which the automatic window is too wide
_MOST_TILES = 2_000
_RAINFALL = (100, 100_000)  # variants


def composition(subject: FileInFigure) -> list[ProposedLayer]:
    window = {"window": max(int(subject.shown) // 100, 5)} if subject.shown < _SHORT else {}
    content = subject.track(
        "area",
        "From the sequence, about its mean.",
        name="GC content",
        transform=[{"gc": "content"} | window],
        baseline="mean",
        color="#555555",
    )
    if not _SHORT <= subject.shown <= _PROKARYOTE:
        return [content]
    rules = [{"when": "value < 0", "set": {"color": "#7b4fa3"}}]
    remark = "(G - C) / (G + C), which changes sign where replication starts and ends."
    return [
        content,
        subject.track("area", remark, name="GC skew", transform=[{"gc": "skew"}], color="#1b9e77", rules=rules),
    ]


def holds_genes(subject: FileInFigure) -> bool:
    rows, kind = subject.rows, subject.file.format.name
    stranded = "strand" in rows.columns and "name" in rows.columns and rows["strand"].count() == rows.height
    return kind in _GENE_FORMATS or (
        kind in ("bed", "bigbed") and stranded and (BLOCK_STARTS in rows.columns or subject.typical_share() > 1e-4)
    )


def genes(subject: FileInFigure) -> list[ProposedLayer]:
    rows = subject.rows
    types = rows["type"] if rows.schema.get("type") == pl.String else pl.Series(dtype=pl.String)
    unit = next((kind for kind in ("gene", "mRNA", "transcript", "CDS") if (types == kind).any()), None)
    units = rows.filter(type=unit) if unit else rows
    # GenBank and GFF have names that fall back on locus tags.
    symbol = next((name for name in _SYMBOLS if name in rows.columns and units[name].count() * 2 > units.height), None)
    count = units[symbol].n_unique() if symbol else units.height
    label = symbol if count <= MOST_LABELS and units.height <= min(10 * count, 3 * MOST_LABELS) else None
    if subject.shown <= _PROKARYOTE or subject.typical_share(units) > 1e-3:
        field = "type" if count <= 3 * MOST_LABELS and subject.file.format.name == "genbank" else "strand"
        color = (
            {"field": field} if field in rows.columns and rows[field].n_unique() > 1 and not _has_colors(rows) else None
        )
        remark = "Genes as arrows." + " Add `label: name` to name them." * (not label)
        return [subject.track("genes", remark, label=label, color=color, layers=8 if units.height > 50 else None)]
    only = f'type == "{unit}"' if unit else None
    if label:
        return [subject.track("tile", "Each gene's place and name.", filter=only, label=label, layers=1)]
    return [subject.track("histogram", "The number of genes in each bin.", filter=only, transform=_counts())]


def small_variants(subject: FileInFigure) -> list[ProposedLayer]:
    small = subject.rows["type"].is_in(SMALL_VARIANTS)
    count = int(small.sum())
    only = None if small.all() else f"type in {SMALL_VARIANTS}"
    color = {"field": "type"} if are_categories(subject.rows.filter(small), "type") else None
    if count > _RAINFALL[1]:
        return [
            subject.track("histogram", "The number of small variants in each bin.", filter=only, transform=_counts())
        ]
    if count >= _RAINFALL[0]:
        return [_rainfall(subject, only, color)]
    return [subject.track("tile", "A mark for each small variant.", filter=only, color=color, layers=1)] * bool(count)


def coverage(subject: FileInFigure) -> list[ProposedLayer]:
    return [subject.track("area", "The depth of reads, in bins.", transform=[{"coverage": "auto"}])]


def intervals(subject: FileInFigure) -> list[ProposedLayer]:
    rows = subject.rows
    if _has_colors(rows):
        return [
            subject.track(
                "tile", "Intervals, in the file's own colours.", layers=1 if rows.height > MOST_LABELS else None
            )
        ]
    columns = ["type", "name", *(rows.columns if subject.file.format.name == "table" else ())]
    described = (name for name in columns if name != "chrom" and are_categories(rows, name))
    field = next((name for name in described if rows.height > 2 * rows[name].n_unique()), None)
    color = {"field": field} if field else None
    if _RAINFALL[0] < rows.height <= _RAINFALL[1] and (rows["end"] - rows["start"] <= 1).all():
        return [_rainfall(subject, None, color)]
    if rows.height > _MOST_TILES and not (field and subject.typical_share() > 1e-5):
        return [subject.track("histogram", "The number of rows in each bin.", transform=_counts())]
    named = "name" in rows.columns and field != "name" and 0 < rows["name"].count() <= MOST_LABELS
    layers = 8 if rows.height > MOST_LABELS else None
    return [
        subject.track("tile", "A mark for each interval.", label="name" if named else None, color=color, layers=layers)
    ]


def _has_colors(rows: pl.DataFrame) -> bool:
    return any(name.startswith(OPTION) and "color" in name for name in rows.columns)


def _rainfall(subject: FileInFigure, only: str | None, color: dict[str, str] | None) -> ProposedLayer:
    remark = "Rainfall: log10 of each site's distance from the one before, so clusters sink."
    return subject.track("scatter", remark, filter=only, transform=[{"rainfall": True}], color=color)


def _counts() -> list[dict[str, str]]:
    return [{"bin": "auto", "op": "count"}]
