"""MAF, the multiple alignment format. The first sequence of a block is its reference."""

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
from circspec.formats.text.cells import Cells
from circspec.formats.text.loading import read_lines, split
from circspec.formats.text.splitting import TEXT
from circspec.formats.text.tags import beside, by_key

_FIELDS = ("s", "src", "start", "size", "strand", "srcSize", "text")
_SEQUENCE_LINE = re.compile(r"s\s+\S+\s+[0-9]+\s+[0-9]+\s+[-+]\s+[0-9]+\s+\S")
# In hg38.chr1 the species is hg38, but NC_000913.3 names none, and GCA_000001405.15.chr1 starts with an accession.
_ACCESSION = r"[A-Z]{1,6}_?[A-Z]*[0-9]{5,}\.[0-9]+"
_BATCH_ROWS = 20_000
_LOWER_CASE = 0x20


def _members(source: Source, lines: pl.DataFrame) -> pl.DataFrame:
    """One row an `s` line, with its `block`."""
    cells = split(source, lines.with_columns(pl.col(TEXT).str.replace_all(r"[ \t]+", "\t")), _FIELDS)
    cells.refuse(lines["block"] == 0, "s", "this sequence is in no block", "start each block with an 'a' line")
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
    # LAST aligns a protein to DNA with a column a residue, so the width is the only measure that always holds.
    cells.refuse(uneven, "text", "this row is not as wide as its block", "if the file is cut short, copy it again")
    species = {name: _species_and_sequence(name)[0] for name in rows["chrom"].unique()}
    named = pl.col("chrom").replace_strict(species, default=None, return_dtype=pl.String)
    return rows.with_columns(*on_forward_strand(LENGTHS[0]), species=named)


def _identity(first: pl.Series, second: pl.Series) -> pl.Expr:
    """The share of like letters, among the columns where neither row has a gap."""
    alike, aligned = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for at in range(0, len(first), _BATCH_ROWS):
        texts = [rows.slice(at, _BATCH_ROWS) for rows in (first, second)]
        a, b = (np.frombuffer(rows.str.join("").cast(pl.Binary)[0], np.uint8) | _LOWER_CASE for rows in texts)
        widths = texts[0].str.len_bytes().cast(pl.Int64)
        starts = (widths.cum_sum() - widths).to_numpy()
        both = (a != ord("-")) & (b != ord("-"))
        aligned.append(np.add.reduceat(both, starts, dtype=np.int64))
        alike.append(np.add.reduceat(both & (a == b), starts, dtype=np.int64))
    return percent(pl.lit(pl.Series(np.concatenate(alike))), pl.lit(pl.Series(np.concatenate(aligned))))


def _species_and_sequence(name: str) -> tuple[str | None, str]:
    parts = None if re.fullmatch(_ACCESSION, name) else re.fullmatch(rf"({_ACCESSION}|[^.]+)\.(.+)", name)
    return (parts[1], parts[2]) if parts else (None, name)


def _sequences(members: pl.DataFrame) -> tuple[Sequence, ...]:
    """hg38.chr1 also fits chr1 of a group named hg38, and a plain chr1 unless another species could be taken for it."""
    stated = members.select("chrom", LENGTHS[0]).unique("chrom", keep="first", maintain_order=True)
    alone = members["species"].n_unique() == 1
    sequences = []
    for name, length in stated.iter_rows():
        species, own = _species_and_sequence(name)
        aliases = (f"{species}/{own}", own)[: 1 + alone] if species else ()
        sequences.append(Sequence(name, length, aliases=aliases, group=species))
    return tuple(sequences)


def _with_attributes(source: Source, rows: pl.DataFrame, openings: pl.DataFrame) -> pl.DataFrame:
    """Adds the `score` and whatever else the `a` line of each row's block states."""
    cells = Cells(source, openings.select(LINE, a=pl.col(TEXT).str.slice(1).str.replace_all(r"\s+", " ")), " ")
    attributes = by_key(cells, "a", " ", "=")
    cells = Cells(source, pl.DataFrame([cells.lines, *attributes.values()]))
    block = rows["block"] - 1
    if "score" in attributes:
        rows = rows.with_columns(cells.numbers("score").gather(block))
    return beside(rows, (cells.inferred(key).gather(block) for key in attributes if key != "score"), "block")


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = read_lines(source).with_columns(pl.col(TEXT).str.strip_chars())
    opens = lines[TEXT].str.contains(r"^a(?:\s|$)")
    is_member = lines[TEXT].str.contains(r"^s(?:\s|$)")
    lines = lines.with_columns(block=opens.cum_sum().cast(pl.Int64))
    if lines.height and not opens.any():
        hint = "a Mutation Annotation Format file reads as `format: table`"
        raise error("bad_data", "expected a block of a multiple alignment", source.place(lines[LINE][0]), hint)
    members = _members(source, lines.filter(is_member))
    if request.shape == "sectors":
        return sector_table(source, _sequences(members))
    is_reference = pl.col("block").is_first_distinct()
    references = members.with_columns(depth=pl.len().over("block").cast(pl.Int64)).filter(is_reference)
    references = _with_attributes(source, references, lines.filter(opens))
    if request.shape != "links":
        empty = int(opens.sum()) - references.height
        return Table(references.drop("text"), _sequences(references), {"empty_block": empty} if empty else {})
    others = members.filter(~is_reference).rename({LENGTHS[0]: LENGTHS[1]})
    pairs = references.drop(LINE).join(others, on="block", suffix="2", maintain_order="right")
    pairs = pairs.with_columns(identity=_identity(pairs["text"], pairs["text2"])).drop("text", "text2")
    alone = int(opens.sum()) - pairs["block"].n_unique()
    table = alignment_table(source, request, log, pairs, _sequences(members))
    return replace(table, skipped={"aligned_to_nothing": alone} if alone else {})


def _recognises(source: Source) -> bool:
    return any(line.startswith("##maf") or _SEQUENCE_LINE.match(line) for line in source.head[:200])


MAF = Format(
    name="maf",
    summary="A multiple alignment. A block is an interval on its first sequence. "
    "As links, each further sequence of a block is a record",
    endings=(),  # .maf also ends tables of mutations
    shapes=("intervals", "links", "sectors"),
    coordinates="0-based start and size; a minus strand counts from the far end",
    columns="`score` and the block's other attributes, `block` (its number), `depth` (its sequences), `species`, "
    "`target_length`; as links also `name`, `species2`, `query_length` and `identity` (of aligned bases)",
    recognises=_recognises,
    read=_read,
)
