"""Says how the rows of GFF and GTF belong together, and takes trans-spliced features apart."""

import polars as pl

from circspec.formats.table import TRANS_SPLICED, WEIGHT

EXONIC = r"^(exon|CDS|start_codon|stop_codon|.*UTR|.*_utr|(pseudogenic|noncoding|coding)_exon)$"
PART = rf"{EXONIC}|^(intron|Selenocysteine)$"
GENE = r"(?i)gene$"
_NO_TRANSCRIPT = "unknown_transcript_1"  # what NCBI has written for every gene of a bacterium
_ID, _PARENT, _ROW = "_id", "_parent", "_row"


def first_of(rows: pl.DataFrame, *names: str) -> pl.Expr:
    """Returns the first of these columns that a row has a value in, as text."""
    present = (pl.col(name).cast(pl.String).replace("", None) for name in names if name in rows.columns)
    return pl.coalesce(*present, pl.lit(None, pl.String))


def has_type(rows: pl.DataFrame, pattern: str) -> pl.Expr:
    """Tests each type once, since a file has few types and may have millions of rows."""
    types = rows["type"].unique().drop_nulls()
    return pl.col("type").is_in(types.filter(types.str.contains(pattern)).implode()).fill_null(False)


def family_ids(rows: pl.DataFrame) -> tuple[pl.Expr, pl.Expr]:
    """Returns each row's own identifier, and those of its parents with commas between them."""
    if "Parent" in rows.columns or "ID" in rows.columns:
        return first_of(rows, "ID"), first_of(rows, "Parent")
    is_part, is_gene = has_type(rows, PART), has_type(rows, GENE)
    gene, transcript = first_of(rows, "gene_id"), first_of(rows, "transcript_id").replace(_NO_TRANSCRIPT, None)
    # AUGUSTUS writes the identifier of a gene or a transcript with no key.
    bare = first_of(rows, "group") if "transcript_id" in rows.columns else pl.lit(None, pl.String)
    own = pl.when(is_gene).then(transcript).when(~is_part).then(pl.coalesce(transcript, bare))
    return own, pl.when(is_part).then(pl.coalesce(transcript, gene)).when(~is_gene).then(gene)


def with_trans_spliced_apart(rows: pl.DataFrame) -> pl.DataFrame:
    """Marks the rows of trans-spliced transcripts, and replaces a row that spans several parts with one for each.

    NCBI writes such an mRNA as one row from its first base to its last, with the strand `?`.
    """
    own, parent = family_ids(rows)
    is_marked = first_of(rows, "exception").str.contains("(?i)trans.?splic").fill_null(False)
    is_marked |= first_of(rows, "trans_splicing").fill_null("false").str.to_lowercase() != "false"
    # A row with no parent is a part of the feature whose ID it has.
    owner = pl.when(has_type(rows, PART)).then(pl.coalesce(parent, own)).otherwise(own)
    families = (
        rows.lazy()
        .select("chrom", "strand", is_marked.alias(TRANS_SPLICED), owner.alias(_ID))
        .drop_nulls(_ID)
        .group_by("chrom", _ID)
        .agg(pl.col(TRANS_SPLICED).any(), plus=(pl.col("strand") == "+").any(), minus=(pl.col("strand") == "-").any())
        .filter(pl.col(TRANS_SPLICED) | (pl.col("plus") & pl.col("minus")))
        .select("chrom", pl.col(_ID).str.split(","))
        .explode(_ID, empty_as_null=True)
        .collect()
    )
    if families.is_empty():
        return rows
    own = pl.coalesce(own, pl.when(has_type(rows, GENE)).then(first_of(rows, "gene_id")))
    rows = rows.with_columns(own.alias(_ID), parent.str.split(",").alias(_PARENT), pl.lit(1, pl.Int64).alias(WEIGHT))
    is_part = has_type(rows, PART)
    owners = pl.when(is_part).then(pl.coalesce(_PARENT, pl.concat_list(_ID))).otherwise(pl.concat_list(_ID))
    members = rows.select("chrom", owners.alias(_ID)).with_row_index(_ROW).explode(_ID, empty_as_null=True)
    marked = members.join(families, on=["chrom", _ID], how="semi")[_ROW]
    rows = rows.with_columns(pl.int_range(pl.len(), dtype=pl.UInt32).is_in(marked.implode()).alias(TRANS_SPLICED))
    rows = _split_parents(rows, has_type(rows, EXONIC))
    return _split_parents(rows, ~is_part).drop(_ID, _PARENT)


def _split_parents(rows: pl.DataFrame, is_child: pl.Expr) -> pl.DataFrame:
    """Replaces each one-row parent of trans-spliced children with a row for each stretch that its children cover."""
    key, place = ["chrom", _ID], ["start", "end", "strand"]
    children = rows.filter(is_child).select("chrom", pl.col(_PARENT).alias(_ID), *place, TRANS_SPLICED)
    children = children.explode(_ID, empty_as_null=True).filter(pl.col(TRANS_SPLICED).any().over(key))
    single = rows.select(key).filter(pl.struct(key).is_unique())
    children = children.join(single, on=key, how="semi").sort(*key, "strand", "start")
    opens = (pl.col("start") > pl.col("end").cum_max().shift().over(*key, "strand")).fill_null(True)
    stretches = (
        children.group_by(*key, "strand", opens.cum_sum().alias("_stretch"), maintain_order=True)
        .agg(pl.min("start"), pl.max("end"))
        .drop("_stretch")
    )
    both = rows.with_row_index(_ROW).join(stretches, on=key, how="left", suffix="_part", maintain_order="left_right")
    is_split = pl.col("start_part").is_not_null()
    return both.with_columns(
        *(pl.when(is_split).then(f"{name}_part").otherwise(name).alias(name) for name in place),
        pl.col(WEIGHT) * pl.col(_ROW).is_first_distinct(),
    ).select(rows.columns)
