"""Reads VCF and BCF: small variants as points, and structural variants as intervals or links."""

import re
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.format import Format
from circspec.formats.io import htslib
from circspec.formats.io.parts import WholeFileNeededError
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sector_table
from circspec.formats.table import LINE, RECORD, Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT, Cells
from circspec.formats.text.in_parts import read_in_parts
from circspec.formats.text.loading import header_lines, read_lines, read_some_columns, split
from circspec.formats.text.splitting import TEXT, cleaned
from circspec.formats.text.tags import add_file_columns, tag_texts
from circspec.formats.variants.allele_fraction import ALLELE_FRACTION, tumour_sample, with_allele_fraction
from circspec.formats.variants.vcf_alleles import allele_rows, block_lengths
from circspec.formats.variants.vcf_fields import FIXED, Header, info_columns, parse_header, sample_columns
from circspec.formats.variants.vcf_structural import (
    MIN_SV_LENGTH,
    WORKING_COLUMNS,
    as_intervals,
    as_links,
    as_records,
    classify,
    linked_alleles,
    may_have_mates,
)

_START = re.compile(r'(?i)"?(?:##fileformat=VCF|#CHROM\s+POS\s+ID\s+REF\s+ALT\s+QUAL\s+FILTER\s+INFO\b)')
_BARE_RECORD = re.compile(
    r"[^\t#]+\t[0-9]+\t[^\t]+\t[ACGTN]+\t[^\t]+\t[-+.0-9e]+\t[A-Za-z.][^\t]*\t(?:\.(?:\t|$)|\S*=)"
)


def _regular_cells(source: Source, names: list[str], header_end: int, unread: set[str]) -> Cells | None:
    """Reads the records with Polars's CSV parser. Returns None if any line does not match the header."""
    schema = dict.fromkeys(names, pl.String) | {"POS": pl.Int64}
    if unread:
        some = read_some_columns(source, header_end + 1, "\t", schema, set(map(names.index, unread)))
        if some is not None:
            return Cells(source, some.select(*names, LINE))
    try:
        frame = pl.read_csv(
            source.text,
            has_header=False,
            separator="\t",
            quote_char=None,
            skip_lines=header_end,
            schema=schema,
            row_index_name=LINE,
            row_index_offset=header_end + 1,
        )
    except pl.exceptions.PolarsError:
        return None
    if any(column.has_nulls() for column in frame):
        return None
    padded = pl.col(pl.String).str.starts_with(" ") | pl.col(pl.String).str.ends_with(" ")
    body = source.text.find(b"\n", source.text.find(b"#CHROM"))
    if source.text.find(b" ", body) >= 0 and frame.select(pl.any_horizontal(padded).any()).item():
        return None
    if source.text.find(b'"', body) >= 0 or frame["CHROM"].str.starts_with("#").any():
        return None
    return Cells(source, frame.select(*names, LINE))


def _irregular_cells(source: Source, header: Header, log: Log) -> Cells:
    names, text = header.columns or FIXED, pl.col(TEXT)
    # A line with too few tabs may have spaces in their place, and then it is not short.
    spaced = text.str.strip_chars().str.replace_all(r"\s+", "\t")
    lines = read_lines(source)
    short = lines[TEXT].str.count_matches("\t", literal=True) < len(names) - 1
    if short.any():
        is_whole = spaced.str.count_matches("\t", literal=True) == len(names) - 1
        lines = lines.with_columns(pl.when(short & is_whole).then(spaced).otherwise(text).alias(TEXT))
    cells = split(source, lines, names, required=len(FIXED))
    cells = cells.with_columns(cleaned(pl.col(pl.String), quotes=True).name.keep())
    if not header.columns:
        return cells.renamed([*FIXED, "FORMAT", *(f"sample{number}" for number in range(1, len(cells.names)))])
    if len(names) > len(FIXED) and len(bare := cells.frame[names[-1]].is_null().arg_true()):
        message = "sample columns are missing from {}, so those fields have no values"
        hint = TRUNCATED_HINT
        log.count("note", "missing_samples", message, len(bare), "record", cells.place(bare[0]), hint)
    extra = cells.names[len(header.columns) :]
    for name in extra:
        cells.refuse(
            cells.frame[name].is_not_null(),
            name,
            "the #CHROM line has no column for {}",
            "add every sample to the #CHROM line",
        )
    return replace(cells, frame=cells.frame.drop(extra))


def _unread_samples(header: Header, request: Request) -> set[str]:
    """A single sample's columns do not have its name, and since VCF 4.5 any sample may give a record's length."""
    samples = header.columns[len(FIXED) + 1 :]
    if len(samples) < 2 or "LEN" in header.format or header.version >= (4, 5):
        return set()
    tumour = tumour_sample(header) if request.wants(ALLELE_FRACTION) else None
    return {sample for sample in samples if not request.wants(sample) and sample != tumour}


def _table(cells: Cells, header: Header, request: Request, unread: Collection[str] = ()) -> Table:
    # Polars works on one column with one core, and releases the GIL meanwhile.
    with ThreadPoolExecutor(1) as pool:
        samples = pool.submit(sample_columns, cells, header, unread)
        info = tag_texts(cells, "INFO", ";", "=")
        typed = info_columns(info, header, cells.frame.height)
    alleles = classify(allele_rows(cells, info, block_lengths(samples.result(), header)), header.version)
    quality = cells.numbers("QUAL")
    own = [cells.required("CHROM").alias("chrom"), cells.labels("ID").alias("name"), quality.alias("score")]
    own += [*map(cells.labels, ("ID", "REF", "ALT")), quality, cells.labels("FILTER"), cells.lines]
    records = add_file_columns(add_file_columns(pl.DataFrame(own), typed, "INFO"), samples.result(), "FORMAT")
    alleles = alleles.drop(name for name in ("substitution", "sv_class") if name in records.columns)
    skipped: dict[str, int] = {}
    if request.shape == "links":
        alleles, skipped = linked_alleles(alleles)
        rows = as_links(records[alleles[RECORD]].hstack(alleles))
        rows = rows.drop(RECORD) if rows[RECORD].is_unique().all() else rows
    else:
        alleles = as_records(alleles)
        if request.wants(ALLELE_FRACTION):
            records = with_allele_fraction(records, alleles, cells, samples.result(), header)
        rows = records.hstack(alleles.drop(RECORD))
        if cells.source.is_part and request.shape == "intervals" and may_have_mates(rows):
            raise WholeFileNeededError
        rows = as_intervals(rows) if request.shape == "intervals" else rows
    return Table(rows.drop(WORKING_COLUMNS), tuple(header.sequences.values()), skipped)


def _read_vcf(source: Source, request: Request, log: Log) -> Table:
    lines = header_lines(source, "#")
    header = parse_header(text for _, text in lines)
    if request.shape == "sectors":
        return sector_table(source, header.sequences.values())
    if request.columns:  # they are chosen from the finished table
        request = replace(request, streamed=False, mentioned=None)
    header_end = lines[-1][0] if lines else 0
    return read_in_parts(partial(_read_records, header, header_end), source, request, log, header_end)


def _read_records(header: Header, header_end: int, source: Source, request: Request, log: Log) -> Table:
    unread = _unread_samples(header, request)
    cells = _regular_cells(source, header.columns, header_end, unread) if header.columns else None
    return _table(cells or _irregular_cells(source, header, log), header, request, unread)


def _read_bcf(source: Source, request: Request, log: Log) -> Table:
    with htslib.opened(source, "BCF") as file:
        header = parse_header(str(file.header).split("\n"))
        if request.shape == "sectors":
            return sector_table(source, header.sequences.values())
        lines = pl.concat(htslib.batches(map(str, file)))
    return _table(split(source, lines, header.columns, rest=True), header, request)


def _is_vcf(source: Source) -> bool:
    return any(map(_START.match, source.head)) or bool(_BARE_RECORD.match(source.head[0]))


VCF = Format(
    name="vcf",
    summary="Variants. As links, each structural ALT or pair of mates is one link, inverted if its junction is. "
    "As intervals, mates on the same sequence give the region between them",
    endings=(".vcf", ".gvcf"),
    shapes=("intervals", "links", "sectors"),
    coordinates="1-based, from POS to the end of REF, or as END, SVLEN or LEN says",
    columns="`type` (SNV, MNV, INDEL, REF, OVERLAP for `*`, or a structural type; "
    f"an indel of {MIN_SV_LENGTH} bp or more is structural), `substitution`, `sv_class`, "
    "`allele_fraction`, "
    "`ID` (also `name`), `REF`, `ALT`, `QUAL` (also `score`), `FILTER`, each INFO key, "
    "and each FORMAT key: `GT`, or `TUMOR_GT` if there are "
    "several samples. A name that is taken becomes `INFO_REF` or `FORMAT_DP`. "
    "The first four numbers of a list become `AF`, `AF_2` and so on, "
    "or `AD_1`, `AD_2` and so on if the header declares R, G or a count",
    fields={
        "chrom": "CHROM",
        "start": "POS",
        "end": "REF, END, SVLEN or LEN",
        "name": "ID",
        "score": "QUAL",
        **dict.fromkeys(("chrom2", "start2", "end2", "strand", "strand2"), "ALT or INFO"),
        "type": "SVTYPE, or REF and ALT",
    },
    recognises=_is_vcf,
    read=_read_vcf,
)
BCF = replace(
    VCF,
    name="bcf",
    summary="Binary VCF, with or without an index (needs the `bam` extra)",
    endings=(".bcf",),
    coordinates="0-based",
    columns="as `vcf`",
    recognises=lambda source: htslib.has_signature(source, b"BCF\x02"),
    read=_read_bcf,
)
