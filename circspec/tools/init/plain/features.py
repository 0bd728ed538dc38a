"""Tracks for rows without numbers: genes, small variants, reads and plain intervals."""

import polars as pl

from circspec.common.records import replace
from circspec.formats.table import BLOCK_STARTS, FEATURE_COLOR, OPTION
from circspec.tools.init.data_file import GENE_FORMATS, SMALL_VARIANTS
from circspec.tools.init.proposal import MOST_LABELS, FileInFigure, ProposedLayer, are_categories

_SYMBOLS = ("gene_name", "geneSymbol", "name2", "gene", "name")
_PROKARYOTE = 15_000_000  # bases, up to which single genes can be seen
_WHOLE = ["region", "source", "chromosome", "contig"]  # types of a record for the whole sequence
_MOST_TILES = 2_000
_RAINFALL = (100, 100_000)  # variants


def holds_genes(source: FileInFigure) -> bool:
    rows, kind = source.rows, source.file.format.name
    stranded = "name" in rows.columns and _are_stranded(rows)
    return (
        source.file.is_annotated_sequence
        or source.file.has_genes
        or (
            kind in ("bed", "bigbed")
            and stranded
            and (BLOCK_STARTS in rows.columns or source.typical_fraction() > 1e-4)
        )
    )


def is_table_of_genes(source: FileInFigure) -> bool:
    """Whether a plain table lists all genes of a small genome, with their strands and products."""
    rows = source.rows
    has_products = any("product" in name.lower() for name in rows.columns)
    return source.file.format.name == "table" and _are_stranded(rows) and has_products and source.shown <= _PROKARYOTE


def _are_stranded(rows: pl.DataFrame) -> bool:
    return "strand" in rows.columns and rows["strand"].count() == rows.height


def genes(source: FileInFigure) -> list[ProposedLayer]:
    rows = source.rows
    types = rows["type"] if rows.schema.get("type") == pl.String else pl.Series(dtype=pl.String)
    unit = next((kind for kind in ("gene", "mRNA", "transcript", "CDS", "cds") if (types == kind).any()), None)
    units = rows.filter(type=unit) if unit else rows
    # GenBank and GFF have names that fall back on locus tags.
    symbol = next((name for name in _SYMBOLS if name in rows.columns and units[name].count() * 2 > units.height), None)
    if source.file.is_annotated_sequence and "label" in rows.columns and rows["label"].count() * 2 > rows.height:
        symbol = "name"  # a plasmid editor's labels, which most features have although they are not genes
    count = units[symbol].n_unique() if symbol else units.height
    label = symbol if count <= MOST_LABELS and units.height <= min(10 * count, 3 * MOST_LABELS) else None
    if source.shown <= _PROKARYOTE or source.typical_fraction(units) > 1e-3:
        field = "type" if count <= 3 * MOST_LABELS and source.file.is_annotated_sequence else "strand"
        color = (
            {"field": field} if field in rows.columns and rows[field].n_unique() > 1 and not _has_colors(rows) else None
        )
        remark = "Genes are drawn as arrows."
        if not label:
            remark += " Add `label: name` to show their names."
        return [source.track("genes", remark, label=label, color=color, layers=8 if units.height > 50 else None)]
    only = f'type == "{unit}"' if unit else None
    if label:
        return [source.track("tile", "Each gene is drawn with its name.", filter=only, label=label, layers=1)]
    return [
        source.track("histogram", "The bars show the number of genes in each bin.", filter=only, transform=_counts())
    ]


def small_variants(source: FileInFigure) -> list[ProposedLayer]:
    small = source.rows["type"].is_in(SMALL_VARIANTS)
    only = None if small.all() else f"type in {SMALL_VARIANTS}"
    color = {"field": "type"} if are_categories(source.rows.filter(small), "type") else None
    return variants(source, int(small.sum()), only, color)


def variants(source: FileInFigure, count: int, only: str | None, color: dict[str, str] | None) -> list[ProposedLayer]:
    """Returns the track that suits this number of variants. `only` is its filter."""
    if count > _RAINFALL[1]:
        return [
            source.track(
                "histogram", "The bars show the number of small variants in each bin.", filter=only, transform=_counts()
            )
        ]
    if count >= _RAINFALL[0]:
        return [_rainfall(source, only, color)]
    if not count:
        return []
    return [source.track("tile", "Each small variant is one mark.", filter=only, color=color, layers=1)]


def coverage(source: FileInFigure) -> list[ProposedLayer]:
    return [source.track("area", "The area shows the read depth in each bin.", transform=[{"coverage": "auto"}])]


def intervals(source: FileInFigure) -> list[ProposedLayer]:
    is_annotation = source.file.format.name in GENE_FORMATS
    only = {"filter": f"type not in {_WHOLE}"} if is_annotation and source.rows["type"].is_in(_WHOLE).any() else {}
    return [replace(layer, options=layer.options | only) for layer in _marks(source)]


def _marks(source: FileInFigure) -> list[ProposedLayer]:
    rows = source.rows
    if _has_colors(rows):
        return [
            source.track(
                "tile",
                "Each interval has the colour that the file gives it.",
                layers=1 if rows.height > MOST_LABELS else None,
            )
        ]
    columns = ["type", "name", *(rows.columns if source.file.format.name == "table" else ())]
    described = (name for name in columns if name != "chrom" and are_categories(rows, name))
    field = next((name for name in described if rows.height > 2 * rows[name].n_unique()), None)
    color = {"field": field} if field else None
    if _RAINFALL[0] < rows.height <= _RAINFALL[1] and (rows["end"] - rows["start"] <= 1).all():
        return [_rainfall(source, None, color)]
    if rows.height > _MOST_TILES and not (field and source.typical_fraction() > 1e-5):
        return [source.track("histogram", "The bars show the number of rows in each bin.", transform=_counts())]
    named = "name" in rows.columns and field != "name" and 0 < rows["name"].count() <= MOST_LABELS
    layers = 8 if rows.height > MOST_LABELS else None
    return [
        source.track("tile", "Each interval is one mark.", label="name" if named else None, color=color, layers=layers)
    ]


def _has_colors(rows: pl.DataFrame) -> bool:
    return FEATURE_COLOR in rows.columns or any(name.startswith(OPTION) and "color" in name for name in rows.columns)


def _rainfall(source: FileInFigure, only: str | None, color: dict[str, str] | None) -> ProposedLayer:
    remark = "This rainfall plot shows log10 of the distance from each site to the previous one, so clusters are low."
    name = f"{source.name}, log₁₀ distance"
    return source.track("scatter", remark, name=name, filter=only, transform=[{"rainfall": True}], color=color)


def _counts() -> list[dict[str, str]]:
    return [{"bin": "auto", "op": "count"}]
