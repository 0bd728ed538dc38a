"""Reads SAM and BAM: reads as intervals, and discordant pairs as links."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error
from circspec.formats.alignments import bam_index, bam_scan
from circspec.formats.alignments.mates import MATE, each_pair_once, find_mates, skip_rows
from circspec.formats.alignments.pairwise import percent, strand_sign
from circspec.formats.format import Format
from circspec.formats.io import bgzf, htslib
from circspec.formats.io.binary import damaged
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sector_table
from circspec.formats.shapes import sector_rows
from circspec.formats.table import (
    BLOCK_ENDS,
    BLOCK_STARTS,
    FLIPPED,
    LINE,
    REFERENCE,
    WEIGHT,
    Request,
    Sequence,
    Shape,
    Span,
    Table,
)
from circspec.formats.text.loading import header_lines, read_lines, split
from circspec.formats.text.splitting import TEXT
from circspec.formats.text.tags import add_file_columns, typed_tags
from circspec.formats.variants.strands import class_by_strands

_FIELDS = ("QNAME", "FLAG", "RNAME", "POS", "MAPQ", "CIGAR", "RNEXT", "PNEXT", "TLEN", "SEQ", "QUAL", "tags")
_PAIRED, _UNMAPPED, _MATE_UNMAPPED, _REVERSE, _MATE_REVERSE = 0x1, 0x4, 0x8, 0x10, 0x20
_FLAG_COLUMNS = {"proper_pair": 0x2, "secondary": 0x100, "qc_fail": 0x200, "duplicate": 0x400, "supplementary": 0x800}
_BAM = b"BAM\x01"
_CIGAR = r"(?:\*|(?:[0-9]{1,10}[MIDNSHP=X])+)"
_RECORD = re.compile(rf"\S+\s+[0-9]+\s+\S+\s+[0-9]+\s+[0-9]+\s+{_CIGAR}\s+\S+\s+[0-9]+\s+-?[0-9]+\s")
_HEADER = re.compile(r"@(?:HD|SQ|RG|PG)\s+[A-Z][A-Za-z]:|@CO\t")


def _has(bit: int) -> pl.Expr:
    return (pl.col("flag") & bit) != 0


def _sequences(source: Source, header: Iterable[tuple[int | None, str]]) -> tuple[Sequence, ...]:
    sequences = []
    for number, line in header:
        if line.startswith("@SQ"):
            tags = dict(re.findall(r"\s([A-Z]{2}):(\S+)", line)[::-1])
            if "SN" not in tags or not tags.get("LN", "").isdecimal():
                hint = "write it as: @SQ SN:chr1 LN:248956422"
                raise error("bad_data", "this @SQ line needs a name and a length", source.place(number), hint)
            aliases = tuple(tags["AN"].split(",")) if "AN" in tags else ()
            circular = tags.get("TP") == "circular"
            sequences.append(Sequence(tags["SN"], int(tags["LN"]), circular=circular, aliases=aliases))
    return tuple(sequences)


def _cigar_spans(cigars: pl.Series) -> pl.DataFrame:
    """Returns for each CIGAR its `span` on the reference, its alignment `columns`, and its blocks if it has gaps."""
    kinds = cigars.unique().to_frame("cigar")
    size, kind = pl.col("step").str.head(-1).cast(pl.Int64), pl.col("step").str.tail(1)
    advance = size * kind.is_in(list("MDN=X"))
    ops = (
        kinds.with_row_index("id")
        .select("id", step=pl.col("cigar").str.extract_all("[0-9]+[MIDN=X]"))
        .explode("step")
        .drop_nulls()
        .select("id", size=size, advance=advance, kind=kind)
        .with_columns(to=pl.col("advance").cum_sum().over("id"), gap=pl.col("kind").is_in(["D", "N"]))
    )
    totals = ops.group_by("id").agg(
        span=pl.col("advance").sum(),
        columns=(pl.col("size") * (pl.col("kind") != "N")).sum(),
        gapped=pl.col("gap").any(),
    )
    blocks = (
        ops.with_columns(block=pl.col("gap").cum_sum())
        .filter(~pl.col("gap") & (pl.col("advance") > 0))
        .join(totals.filter("gapped"), on="id", how="semi", maintain_order="left")
        .group_by("id", "block", maintain_order=True)
        .agg(starts=(pl.col("to") - pl.col("advance")).min(), ends=pl.col("to").max())
        .group_by("id")
        .agg("starts", "ends")
    )
    measures = kinds.with_row_index("id").join(totals, on="id").join(blocks, on="id", how="left")
    return cigars.to_frame("cigar").join(measures, on="cigar", how="left", maintain_order="left")


def _reads(source: Source, lines: pl.DataFrame) -> pl.DataFrame:
    cells = split(source, lines, _FIELDS, required=len(_FIELDS) - 1, rest=True)
    cigars = cells.required("CIGAR")
    cells.refuse(
        ~cigars.str.contains(f"^{_CIGAR}$"), "CIGAR", "expected a CIGAR, found {}", "write a CIGAR such as 76M, or *"
    )
    measures = _cigar_spans(cigars)
    rows = pl.DataFrame(
        {
            "chrom": cells.required("RNAME"),
            "start": cells.integers("POS") - 1,
            "name": cells.text("QNAME"),
            "flag": cells.integers("FLAG"),
            "mapq": cells.integers("MAPQ"),
            "cigar": cigars,
            "mate_chrom": cells.text("RNEXT"),
            "mate_start": cells.integers("PNEXT") - 1,
            "tlen": cells.integers("TLEN"),
            LINE: cells.lines,
        }
    )
    start, tags = pl.col("start"), typed_tags(cells, "tags")
    edits = next((pl.lit(tag) for tag in tags if tag.name == "NM" and tag.dtype.is_numeric()), pl.lit(None, pl.Int64))
    rows = rows.with_columns(
        (pl.lit(measures["starts"]) + start).alias(BLOCK_STARTS),
        (pl.lit(measures["ends"]) + start).alias(BLOCK_ENDS),
        end=start + measures["span"].fill_null(1),
        identity=100 - percent(edits, pl.lit(measures["columns"])),
    )
    return add_file_columns(_apply_flags(rows), tags, "tag")


def _apply_flags(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds the columns that the flags give, and clears the position of an unmapped read or mate."""
    chrom, mate = pl.col("chrom"), pl.col("mate_chrom")
    mapped = ~_has(_UNMAPPED) & (chrom != "*") & (pl.col("start") >= 0)
    mate_mapped = ~_has(_MATE_UNMAPPED) & (mate != "*") & (pl.col("mate_start") >= 0)
    return rows.with_columns(
        pl.when(mapped).then(pl.col("chrom", "start", "end")).name.keep(),
        strand=pl.when(mapped).then(strand_sign(_has(_REVERSE))),
        mate_chrom=pl.when(mate_mapped).then(pl.when(mate == "=").then(chrom).otherwise(mate)),
        mate_start=pl.when(mate_mapped).then("mate_start"),
        **{name: _has(bit) for name, bit in _FLAG_COLUMNS.items()},
    )


def _filter_reads(reads: pl.DataFrame, shape: Shape) -> tuple[pl.DataFrame, dict[str, int]]:
    unmapped = pl.col("chrom").is_null()
    if shape != "links":
        return skip_rows(reads, unmapped=unmapped) if shape == "intervals" else (reads, {})
    return skip_rows(
        reads,
        unmapped=unmapped,
        secondary_or_supplementary=pl.col("secondary") | pl.col("supplementary"),
        unpaired=~_has(_PAIRED),
        mate_unmapped=pl.col("mate_chrom").is_null(),
        concordant_pair=pl.col("proper_pair") & (pl.col("chrom") == pl.col("mate_chrom")),
    )


def _pairs(reads: pl.DataFrame) -> pl.DataFrame:
    keys = reads.select(
        own=pl.concat_str("name", "chrom", "start", separator="\t"),
        other=pl.concat_str("name", "mate_chrom", "mate_start", separator="\t"),
    )
    mate_cigars = reads.get_column("MC", default=reads["cigar"].clear(reads.height)).cast(pl.String)
    links = reads.with_columns(find_mates(keys["own"], keys["other"])).with_columns(
        end2=pl.coalesce(
            pl.col("end").gather(MATE), pl.col("mate_start") + _cigar_spans(mate_cigars)["span"].fill_null(1)
        ),
        strand2=strand_sign(_has(_MATE_REVERSE)),
        # Mates face each other, so a pair is inverted when both lie on one strand.
        **{FLIPPED: pl.lit(True)},
    )
    links = links.rename({"mate_chrom": "chrom2", "mate_start": "start2"}).drop(BLOCK_STARTS, BLOCK_ENDS)
    return each_pair_once(links).with_columns(sv_class=class_by_strands(pl.col("strand"), pl.col("strand2"), True))


def _table(source: Source, shape: Shape, sequences: tuple[Sequence, ...], batches: Iterable[pl.DataFrame]) -> Table:
    frames, skipped = [], Counter[str]()
    for lines in batches:
        reads, causes = _filter_reads(_reads(source, lines), shape)
        frames.append(reads)
        skipped.update(causes)
    rows = pl.concat(frames, how="diagonal_relaxed")
    return Table(_pairs(rows) if shape == "links" else rows, sequences, dict(skipped))


def _read_sam(source: Source, request: Request, log: Log) -> Table:
    if request.shape == "sectors":
        return sector_table(source, _sequences(source, header_lines(source, "@")))
    lines = read_lines(source, skip=r"^#(?:[^\t]*$| )")
    is_header = lines[TEXT].str.starts_with("@")
    sequences = _sequences(source, lines.filter(is_header).select(LINE, TEXT).iter_rows())
    return _table(source, request.shape, tuple(dict.fromkeys(sequences)), [lines.filter(~is_header)])


def _read_bam(source: Source, request: Request, log: Log) -> Table:
    with htslib.opened(source, "BAM") as file:
        described = {
            each.name: each for each in _sequences(source, ((None, line) for line in str(file.header).split("\n")))
        }
        named = zip(file.references, file.lengths, strict=True)
        sequences = tuple(replace(described.get(name, Sequence(name, 0)), end=length) for name, length in named)
        if request.shape == "sectors":
            return sector_table(source, sequences)
        if request.defers(source.path) and sequences and source.magic.startswith(_BAM) and bgzf.is_bgzf(source.path):
            return _deferred(source, sequences)
        reads = (read.to_string() for read in file.fetch(until_eof=True))
        return _table(source, request.shape, sequences, htslib.batches(reads))


def _deferred(source: Source, sequences: tuple[Sequence, ...]) -> Table:
    names = pl.Series([*(each.name for each in sequences), "*"])

    def named(fields: pl.DataFrame) -> pl.DataFrame:
        if fields.select(pl.any_horizontal(~pl.col(REFERENCE, "mate").is_between(-1, len(sequences) - 1)).any()).item():
            raise damaged(source, "BAM")
        rows = fields.with_columns(chrom=names.gather(fields[REFERENCE]), mate_chrom=names.gather(fields["mate"]))
        return _apply_flags(rows.drop("mate"))

    def batches(spans: list[Span]) -> Iterator[Table]:
        with bam_index.excerpt(source, sequences, spans) as part:
            try:
                for fields in bam_scan.scan(bgzf.decompress_chunks(part.path)):
                    reads, skipped = _filter_reads(named(fields), "intervals")
                    yield Table(reads.drop("chrom"), skipped=skipped)
            except (OSError, ValueError):
                raise damaged(source, "BAM") from None
        if unread := {reference: count for reference, count in part.mapped.items() if count}:
            rows = pl.DataFrame({REFERENCE: list(unread), WEIGHT: list(unread.values())})
            yield Table(pl.concat([rows, columns.drop("chrom")], how="diagonal"))
        yield Table(columns.drop("chrom"), skipped={"unmapped": part.unmapped})

    columns = named(bam_scan.no_records())
    return Table(pl.concat([sector_rows(sequences), columns], how="diagonal"), sequences, batches=batches)


def _first_line(source: Source) -> str:
    return next((line for line in source.head if line.strip() and not line.startswith("#")), "")


def has_sam_header(source: Source) -> bool:
    return bool(_HEADER.match(_first_line(source)))


def _is_sam(source: Source) -> bool:
    return has_sam_header(source) or bool(_RECORD.match(_first_line(source)))


SAM = Format(
    name="sam",
    summary="Aligned reads. As links, each discordant pair is one link, inverted if both reads are on the same strand",
    endings=(".sam",),
    shapes=("intervals", "links", "sectors"),
    coordinates="1-based; deletions and introns are gaps between blocks",
    columns="`name`, `strand`, `flag`, `mapq`, `cigar`, `mate_chrom`, `mate_start`, `tlen`, `identity` (from NM), "
    "`proper_pair`, `secondary`, `qc_fail`, `duplicate`, `supplementary`, and each tag except arrays and "
    "per-base text. As links also `strand2` and `sv_class`",
    fields={
        "chrom": "RNAME",
        "start": "POS",
        "end": "POS and CIGAR",
        "name": "QNAME",
        "strand": "FLAG",
        "chrom2": "RNEXT",
        "start2": "PNEXT",
        "end2": "the mate's CIGAR",
        "strand2": "FLAG",
    },
    recognises=_is_sam,
    read=_read_sam,
)
BAM = replace(
    SAM,
    name="bam",
    summary="Binary SAM, with or without an index (needs the `bam` extra)",
    endings=(".bam",),
    coordinates="0-based",
    columns="as `sam`",
    recognises=lambda source: htslib.has_signature(source, _BAM),
    read=_read_bam,
)
