"""Reads MCScanX's collinear blocks, and the gene table that gives the positions of their genes."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Log, Place, error, listing
from circspec.formats.alignments.pairwise import alignment_table, strand_sign
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT, Cells
from circspec.formats.text.loading import load, read_lines
from circspec.formats.text.number_formats import is_number, is_whole
from circspec.formats.text.splitting import TEXT

_GENE_FIELDS = ("chrom", "name", "start", "end")
_BLOCK_START = r"^##\s*Alignment\b"
_BLOCK = (
    r"^##\s*Alignment\s+(?P<block>[0-9]+):\s+score=(?P<score>\S+)\s+e_value=(?P<evalue>\S+)\s+N=(?P<genes>[0-9]+)\s+"
    r"(?P<chrom>\S+)&(?P<chrom2>\S+)\s+(?P<direction>plus|minus)"
)
_PAIR = r"^\s*[0-9]+-\s*[0-9]+:\s+(?P<gene>\S+)\s+(?P<gene2>\S+)"
_CHROMOSOME = re.compile(r"(?i)(?:chr|scaffold|contig).*|[XYZW]|MT?")
_TABLE_ENDINGS = (".gff", ".gff.gz", ".bed", ".bed.gz")


def _genes(source: Source, one_based: bool | None = None) -> pl.DataFrame:
    """Reads a gene table. It is 1-based, as MCScanX takes it from GFF, unless its columns are in BED's order."""
    in_bed_order = source.sample.is_numeric(1) and not source.sample.matches_columns(None, None, is_whole, is_whole)
    cells = load(source, ("chrom", "start", "end", "name") if in_bed_order else _GENE_FIELDS)
    first, last = pl.lit(cells.integers("start")), pl.lit(cells.integers("end"))
    shift = int(not in_bed_order if one_based is None else one_based)
    return pl.select(
        cells.required("chrom"),
        cells.required("name"),
        cells.lines,
        start=(pl.min_horizontal(first, last) - shift).clip(0),
        end=pl.max_horizontal(first, last),
    )


def _gene_table(source: Source) -> Source:
    """Finds the gene table that has the same stem, or the same but for its last word, or else the only one."""
    folder, name = source.path.parent, source.path.name[: len(source.file_name)]

    def sibling(path: Path) -> Source:
        return Source(path, source.name.removesuffix(source.path.name) + path.name)

    def is_gene_table(path: Path) -> bool:
        try:
            return _is_gene_table(sibling(path))
        except CircspecError:
            return False

    stem = name.rpartition(".")[0] or name
    for path in (folder / (stem + ending) for ending in _TABLE_ENDINGS):
        # A true GFF of the same name has the source and type where the table has positions.
        if path.is_file() and sibling(path).sample.matches_columns(is_whole, at=2):
            return sibling(path)
    found = sorted(path for path in folder.glob("*.gff*") if is_gene_table(path))
    # SynVisio's files are named x_collinear.collinearity and x_coordinate.gff.
    found = [path for path in found if path.name.rpartition("_")[0] == stem.rpartition("_")[0] != ""] or found
    if len(found) != 1:
        message = f"the gene positions are in MCScanX's gene table, but this folder has no table named {stem}.gff"
        others = f"; it has several others: {listing(path.name for path in found)}" if found else ""
        hint = f"save the table of sequence, gene, start and end as {stem}.gff in the same folder"
        raise error("no_gene_table", message + others, Place(source.name), hint)
    return sibling(found[0])


def _parsed(source: Source, lines: pl.DataFrame, pattern: str, expected: str) -> Cells:
    fields = lines[TEXT].str.extract_groups(pattern).struct.unnest()
    if fields.to_series().has_nulls():
        place = source.place(lines.filter(fields.to_series().is_null())[LINE][0])
        raise error("bad_data", f"expected {expected}", place, TRUNCATED_HINT)
    return Cells(source, fields.with_columns(lines[LINE]))


def _extents(
    pairs: Cells, block_indices: pl.Series, blocks: Cells, genes: pl.DataFrame, table: str, suffix: str
) -> pl.DataFrame:
    """Returns the start and end of the genes on one side, with one row per block."""
    gene, chrom = f"gene{suffix}", f"chrom{suffix}"
    wanted = pl.DataFrame(
        [block_indices, pairs.frame[gene].alias("name"), blocks.frame[chrom].gather(block_indices).alias("chrom")]
    )
    placed = wanted.join(genes, on=["chrom", "name"], how="left", maintain_order="left")
    if placed["start"].has_nulls():
        row = placed["start"].is_null().arg_true()[0]
        message = f"{table} has no gene '{placed['name'][row]}' on {placed['chrom'][row]}"
        raise pairs.fail(row, None, message, "use the gene table that MCScanX was run on")
    extents = placed.group_by(block_indices.name, maintain_order=True).agg(pl.col("start").min(), pl.col("end").max())
    return extents.select(pl.col("start", "end").name.suffix(suffix))


def _read_collinearity(source: Source, request: Request, log: Log) -> Table:
    lines = read_lines(source, skip=None)
    is_block_start = lines[TEXT].str.contains(_BLOCK_START)
    is_pair = ~lines[TEXT].str.contains(r"^\s*#")
    blocks = _parsed(
        source, lines.filter(is_block_start), _BLOCK, "a block's score, e_value, N, sequences and direction"
    )
    pairs = _parsed(source, lines.filter(is_pair), _PAIR, "a pair of genes")
    block_indices = (is_block_start.cum_sum().cast(pl.Int64) - 1).filter(is_pair).alias("owner")
    pairs.refuse(
        block_indices < 0, "gene", "this pair is not inside a block", "start each block with its ## Alignment line"
    )
    counts = pl.Series(np.bincount(block_indices.to_numpy(), minlength=blocks.frame.height))
    uneven = (counts != blocks.integers("genes")) | (counts == 0)
    if uneven.any():
        row = uneven.arg_true()[0]
        message = f"this block declares {blocks.frame['genes'][row]} pairs but has {counts[row]}"
        raise blocks.fail(row, None, message, TRUNCATED_HINT)
    table = _gene_table(source)
    genes = _genes(table).unique(["chrom", "name"], keep="last")
    rows = blocks.frame.select(
        "chrom",
        "chrom2",
        LINE,
        blocks.integers("block"),
        blocks.numbers("score"),
        blocks.numbers("evalue"),
        blocks.integers("genes"),
        name="block",
        strand=pl.lit("+"),
        strand2=strand_sign(pl.col("direction") == "minus"),
    )
    for suffix in ("", "2"):
        rows = rows.hstack(_extents(pairs, block_indices, blocks, genes, table.name, suffix))
    return replace(alignment_table(source, request, log, rows), companions=(table.path,))


def _is_gene_table(source: Source) -> bool:
    if source.is_binary or source.request.shape in ("links", "flows"):
        return False
    sample = source.sample
    # A table of gene, sequence, start and end has the same kinds of cell.
    varied = len(set(sample.column(1))) > max(len(sample.rows) // 2, len(set(sample.column(0))) - 1)
    named = (
        varied
        and not sample.is_numeric(1)
        and sample.matches_column(1, lambda cell: not is_number(cell) and not _CHROMOSOME.fullmatch(cell))
    )
    if sample.sectors and sample.rows and sample.sectors.length_of(sample.rows[0][0]) is None:
        named = named and not sample.matches_column(1, sample.sectors.length_of)
    return (
        sample.header is None and sample.width == 4 and named and sample.matches_columns(None, None, is_whole, is_whole)
    )


COLLINEARITY = Format(
    name="collinearity",
    summary="MCScanX's blocks, one link per block. "
    "The gene table must be in the same folder: the .gff with the same name, or the only .gff",
    endings=(".collinearity",),
    shapes=("links", "intervals"),
    coordinates="from a block's first gene to its last",
    columns="`block` (its number, also `name`), `score`, `evalue`, `genes` (pairs in the block)",
    fields={
        **dict.fromkeys(("chrom", "chrom2", "strand2"), "the block's first line"),
        **dict.fromkeys(("start", "end", "start2", "end2"), "the block's genes, in the gene table"),
        "name": "the block's number",
        "strand": "always +",
    },
    recognises=lambda source: any(
        re.match(_BLOCK_START + r"\s+[0-9]+:|# MATCH_SCORE:", line) for line in source.head[:50]
    ),
    read=_read_collinearity,
    aliases=("mcscanx",),
)
GENE_TABLE = Format(
    name="mcscanx-gff",
    summary="MCScanX's gene table: sequence, gene, start and end",
    endings=(),  # its .gff is not GFF
    shapes=("intervals", "sectors"),
    coordinates="1-based, inclusive",
    columns="`name`",
    fields={"chrom": "sequence", "name": "gene"},
    recognises=_is_gene_table,
    guesses="If the name does not end in `.gff`, that rows of two names and two positions are genes. Set `format`",
    guessed_as=lambda source: None if source.file_name.endswith(".gff") else "a sequence, a gene, a start and an end",
    read=lambda source, request, log: Table(_genes(source, request.one_based)),
    options=("delimiter", "header", "decimal", "one_based"),
)
