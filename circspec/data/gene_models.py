"""Combines annotation records into one row for each transcript or gene, with its exons and its coding part."""

import polars as pl

from circspec.data.ledger import SEQ, Ledger
from circspec.data.transforms.tally import opens_run
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, WEIGHT

_CODING = r"^(CDS|start_codon|stop_codon)$"
_EXONIC = r"^(exon|CDS|start_codon|stop_codon|.*UTR|.*_utr|(pseudogenic|noncoding|coding)_exon)$"
_PART = rf"{_EXONIC}|^(intron|Selenocysteine)$"
_GENE = r"(?i)gene$"
_WHOLE_SEQUENCE = ["region", "source", "chromosome", "contig", "supercontig", "scaffold", "databank_entry", "remark"]
_MODEL, _ORDER = "_model", "_order"


def gene_models(rows: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """BED and genePred rows are models already, and are returned unchanged."""
    if rows.schema.get("type") != pl.String:
        return rows
    rows = ledger.drop(rows, pl.col("type").is_in(_WHOLE_SEQUENCE), "whole_sequence")
    if BLOCK_STARTS not in rows.columns:
        rows = _fold_parts(rows.with_row_index(_ORDER)).sort(_ORDER).drop(_ORDER)
    return apart_if_trans_spliced(_fold_genes(rows))


def apart_if_trans_spliced(rows: pl.DataFrame) -> pl.DataFrame:
    """A trans-spliced gene's exons are far apart, with no intron between them, so each becomes a row."""
    if not {"trans_splicing", BLOCK_STARTS} <= set(rows.columns):
        return rows
    spliced = (pl.col("trans_splicing").cast(pl.String).fill_null("false") != "false") & pl.col(
        BLOCK_STARTS
    ).is_not_null()
    edges = {"start": BLOCK_STARTS, "end": BLOCK_ENDS}
    rows = rows.with_row_index(_ORDER).with_columns(
        pl.when(spliced).then(pl.col(blocks).cast(pl.List(pl.Float64))).otherwise(pl.concat_list(edge)).alias(edge)
        for edge, blocks in edges.items()
    )
    rows = rows.explode(*edges).with_columns(pl.when(~spliced).then(pl.col(*edges.values())))
    return rows.with_columns(pl.col(WEIGHT) * pl.col(_ORDER).is_first_distinct()).drop(_ORDER)


def _first_of(rows: pl.DataFrame, *names: str) -> pl.Expr:
    present = (pl.col(name).cast(pl.String).replace("", None) for name in names if name in rows.columns)
    return pl.coalesce(*present, pl.lit(None, pl.String))


def _fold_parts(rows: pl.DataFrame) -> pl.DataFrame:
    is_gff3 = "Parent" in rows.columns or "ID" in rows.columns
    own_id = _first_of(rows, "ID" if is_gff3 else "transcript_id")
    parent = _first_of(rows, *(("Parent", "ID") if is_gff3 else ("transcript_id", "gene_id")))
    is_part = pl.col("type").str.contains(_PART).fill_null(False) & parent.is_not_null()
    parts, holders = rows.filter(is_part), rows.filter(~is_part).with_columns(own_id.alias(_MODEL))
    if parts.is_empty():
        return rows
    # An exon may belong to several transcripts, and counts as a record once.
    parts = parts.with_columns(parent.str.split(",").alias(_MODEL)).explode(_MODEL)
    parts = parts.with_columns(pl.col(WEIGHT) * pl.col(_ORDER).is_first_distinct())
    key = [SEQ, _MODEL]
    coding = pl.col("type").str.contains(_CODING)
    models = (
        parts.sort(~coding, maintain_order=True)
        .group_by(key, maintain_order=True)
        .agg(
            pl.exclude("start", "end", WEIGHT, "thickStart", "thickEnd").first(),
            pl.min("start"),
            pl.max("end"),
            pl.sum(WEIGHT),
            thickStart=pl.col("start").filter(coding).min(),
            thickEnd=pl.col("end").filter(coding).max(),
        )
        .join(
            _exons(parts.filter(pl.col("type").str.contains(_EXONIC)), key), on=key, how="left", maintain_order="left"
        )
    )
    # A transcript's own record has priority. Its parts fill in what is missing, such as the product.
    holders = holders.with_columns(pl.when(pl.struct(key).is_first_distinct()).then(_MODEL).alias(_MODEL))
    both = holders.join(models, on=key, how="full", coalesce=True, suffix="_part", maintain_order="left_right")
    shared = [name for name in holders.columns if f"{name}_part" in both.columns]
    merged = {name: pl.coalesce(name, f"{name}_part") for name in shared}
    merged[WEIGHT] = pl.sum_horizontal(WEIGHT, f"{WEIGHT}_part")
    merged["type"] = (
        pl.when(pl.col("type") == "gene", pl.col("type_part") == "CDS").then("type_part").otherwise(merged["type"])
    )
    if "Parent" in merged:
        merged["Parent"] = pl.when(pl.col(_ORDER).is_not_null()).then("Parent")
    return both.with_columns(**merged).drop(_MODEL, *(f"{name}_part" for name in shared))


def _exons(parts: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Returns the union of each model's parts."""
    runs = parts.select(*key, "start", "end").sort(*key, "start").with_columns(_run=opens_run(key).cum_sum())
    exons = runs.group_by(*key, "_run", maintain_order=True).agg(pl.min("start"), pl.max("end"))
    return exons.group_by(key, maintain_order=True).agg(
        pl.col("start").alias(BLOCK_STARTS), pl.col("end").alias(BLOCK_ENDS)
    )


def _fold_genes(rows: pl.DataFrame) -> pl.DataFrame:
    """A gene that has a transcript or a CDS of its own is drawn as that, and not a second time."""
    is_gene = pl.col("type").str.contains(_GENE).fill_null(False)
    others = ("locus_tag", "gene_id", "gene")
    place = pl.format("{}-{}", "start", "end")
    as_gene = pl.coalesce(_first_of(rows, "ID", *others), place)
    as_child = pl.coalesce(_first_of(rows, "Parent") if "ID" in rows.columns else _first_of(rows, *others), place)
    family = [SEQ, "_family"]
    rows = rows.with_columns(_family=pl.when(is_gene).then(as_gene).otherwise(as_child), _is_gene=is_gene)
    # Only a record that overlaps the gene replaces it, because a name may be used again elsewhere.
    genes = rows.with_row_index("_row").filter("_is_gene").select(*family, "_row", WEIGHT, _from="start", _to="end")
    children = rows.with_row_index("_child").filter(~pl.col("_is_gene")).select(*family, "_child", "start", "end")
    pairs = genes.join(children, on=family, maintain_order="left_right")
    pairs = pairs.filter(pl.col("start") < pl.col("_to"), pl.col("end") > pl.col("_from")).unique(
        "_row", keep="first", maintain_order=True
    )
    gained = pairs.group_by("_child", maintain_order=True).agg(pl.sum(WEIGHT))
    weights = rows[WEIGHT].to_numpy().copy()
    weights[gained["_child"].to_numpy()] += gained[WEIGHT].to_numpy()
    kept = ~pl.int_range(pl.len()).is_in(pairs["_row"].cast(pl.Int64).implode())
    return rows.with_columns(pl.Series(WEIGHT, weights)).filter(kept).drop("_family", "_is_gene")
