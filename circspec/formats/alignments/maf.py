"""Reads MAF, the multiple alignment format. The first sequence of a block is its reference."""

import re

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error
from circspec.formats.alignments.pairwise import LENGTHS, alignment_table, on_forward_strand, percent
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sector_table
from circspec.formats.table import LINE, Request, Sequence, Table
from circspec.formats.text.cells import TRUNCATED_HINT, Cells
from circspec.formats.text.loading import read_lines, split
from circspec.formats.text.splitting import TEXT
from circspec.formats.text.tags import add_file_columns, tag_texts

_FIELDS = ("s", "src", "start", "size", "strand", "srcSize", "text")
_SEQUENCE_LINE = re.compile(r"s\s+\S+\s+[0-9]+\s+[0-9]+\s+[-+]\s+[0-9]+\s+\S")
# In hg38.chr1 the species is hg38, but NC_000913.3 names none, and GCA_000001405.15.chr1 starts with an accession.
_ACCESSION = r"[A-Z]{1,6}_?[A-Z]*[0-9]{5,}\.[0-9]+"
_BATCH_ROWS = 20_000
_LOWER_CASE = 0x20


def _members(source: Source, lines: pl.DataFrame) -> pl.DataFrame:
    """Returns one row per `s` line, with the number of its `block`."""
    cells = split(source, lines.with_columns(pl.col(TEXT).str.replace_all(r"[ \t]+", "\t")), _FIELDS)
    cells.refuse(lines["block"] == 0, "s", "this sequence is not inside a block", "start each block with an 'a' line")
    rows = pl.DataFrame(
        [
            cells.required("src").alias("chrom"),
            cells.integers("start"),
            (cells.integers("start") + cells.integers("size")).alias("end"),
            cells.strands("strand"),
            cells.integers("srcSize").alias(LENGTHS[0]),
            cells.required("text"),
            lines["block"],
            cells.lines,
        ]
    )
    width = pl.col("text").str.len_bytes()
    uneven = rows.select(width != width.first().over("block")).to_series()
    # LAST aligns a protein to DNA with one column per residue, so the width is the only measure that always holds.
    cells.refuse(
        uneven,
        "text",
        "this row differs in length from the first row of its block",
        TRUNCATED_HINT,
    )
    species = {name: _species_and_sequence(name)[0] for name in rows["chrom"].unique()}
    named = pl.col("chrom").replace_strict(species, default=None, return_dtype=pl.String)
    return rows.with_columns(*on_forward_strand(LENGTHS[0]), species=named)


def _identity(first: pl.Series, second: pl.Series) -> pl.Expr:
    """Returns the percentage of identical letters, among the columns where neither row has a gap."""
    identical, aligned = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for at in range(0, len(first), _BATCH_ROWS):
        texts = [rows.slice(at, _BATCH_ROWS) for rows in (first, second)]
        a, b = (np.frombuffer(rows.str.join("").cast(pl.Binary)[0], np.uint8) | _LOWER_CASE for rows in texts)
        widths = texts[0].str.len_bytes().cast(pl.Int64)
        starts = (widths.cum_sum() - widths).to_numpy()
        both = (a != ord("-")) & (b != ord("-"))
        aligned.append(np.add.reduceat(both, starts, dtype=np.int64))
        identical.append(np.add.reduceat(both & (a == b), starts, dtype=np.int64))
    return percent(pl.lit(pl.Series(np.concatenate(identical))), pl.lit(pl.Series(np.concatenate(aligned))))


def _species_and_sequence(name: str) -> tuple[str | None, str]:
    parts = None if re.fullmatch(_ACCESSION, name) else re.fullmatch(rf"({_ACCESSION}|[^.]+)\.(.+)", name)
    return (parts[1], parts[2]) if parts else (None, name)


def _sequences(members: pl.DataFrame) -> tuple[Sequence, ...]:
    """Gives hg38.chr1 the alias hg38/chr1 for a group, and also chr1 if the file has only one species."""
    lengths = members.select("chrom", LENGTHS[0]).unique("chrom", keep="first", maintain_order=True)
    one_species = members["species"].n_unique() == 1
    sequences = []
    for name, length in lengths.iter_rows():
        species, own = _species_and_sequence(name)
        aliases: tuple[str, ...] = ()
        if species:
            aliases = (f"{species}/{own}", own) if one_species else (f"{species}/{own}",)
        sequences.append(Sequence(name, length, aliases=aliases, group=species))
    return tuple(sequences)


def _with_attributes(source: Source, rows: pl.DataFrame, block_lines: pl.DataFrame) -> pl.DataFrame:
    """Adds the `score` and the other attributes from the `a` line of each row's block."""
    cells = Cells(source, block_lines.select(LINE, a=pl.col(TEXT).str.slice(1).str.replace_all(r"\s+", " ")), " ")
    attributes = tag_texts(cells, "a", " ", "=")
    cells = Cells(source, pl.DataFrame([cells.lines, *attributes.values()]))
    block = rows["block"] - 1
    if "score" in attributes:
        rows = rows.with_columns(cells.numbers("score").gather(block))
    return add_file_columns(rows, (cells.inferred(key).gather(block) for key in attributes if key != "score"), "block")


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = read_lines(source).with_columns(pl.col(TEXT).str.strip_chars())
    is_block_start = lines[TEXT].str.contains(r"^a(?:\s|$)")
    is_member = lines[TEXT].str.contains(r"^s(?:\s|$)")
    lines = lines.with_columns(block=is_block_start.cum_sum().cast(pl.Int64))
    if lines.height and not is_block_start.any():
        hint = "for a Mutation Annotation Format file, set `format: mutation-maf`"
        raise error("bad_data", "expected a block of a multiple alignment", source.place(lines[LINE][0]), hint)
    members = _members(source, lines.filter(is_member))
    if request.shape == "sectors":
        return sector_table(source, _sequences(members))
    is_reference = pl.col("block").is_first_distinct()
    references = members.with_columns(depth=pl.len().over("block").cast(pl.Int64)).filter(is_reference)
    references = _with_attributes(source, references, lines.filter(is_block_start))
    if request.shape != "links":
        empty = int(is_block_start.sum()) - references.height
        return Table(references.drop("text"), _sequences(references), {"empty_block": empty} if empty else {})
    others = members.filter(~is_reference).rename({LENGTHS[0]: LENGTHS[1]})
    pairs = references.drop(LINE).join(others, on="block", suffix="2", maintain_order="right")
    pairs = pairs.with_columns(identity=_identity(pairs["text"], pairs["text2"])).drop("text", "text2")
    unaligned = int(is_block_start.sum()) - pairs["block"].n_unique()
    table = alignment_table(source, request, log, pairs, _sequences(members))
    return replace(table, skipped={"aligned_to_nothing": unaligned} if unaligned else {})


def _recognises(source: Source) -> bool:
    return any(line.startswith("##maf") or _SEQUENCE_LINE.match(line) for line in source.head[:200])


MAF = Format(
    name="maf",
    summary="A multiple alignment. Each block is an interval on its first sequence. "
    "As links, each other sequence of the block is one record",
    endings=(),  # tables of mutations also use .maf
    shapes=("intervals", "links", "sectors"),
    coordinates="0-based start and size; minus-strand positions count from the end of the sequence",
    columns="`score` and the block's other attributes, `block` (its number), `depth` (its number of sequences), "
    "`species`, `target_length`; as links also `name`, `species2`, `query_length` and `identity` (of aligned bases)",
    fields={
        **dict.fromkeys(("chrom", "chrom2", "name"), "src"),
        "start2": "start",
        "end": "start and size",
        "end2": "start and size",
        "strand2": "strand",
    },
    recognises=_recognises,
    read=_read,
)
