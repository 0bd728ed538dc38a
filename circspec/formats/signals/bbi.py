"""Reads bigWig and bigBed, UCSC's indexed binary (BBI) formats."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.format import Format
from circspec.formats.intervals import bed, bed_variants
from circspec.formats.io.binary import Cursor, byte_order, cursor_on, library_errors, required_order
from circspec.formats.io.source import FrameSource, Source
from circspec.formats.sequence_tables import sector_table
from circspec.formats.shapes import empty_table, sector_rows
from circspec.formats.signals.bbi_index import BLOCK_TREE_HEADER_BYTES, leaves, read_names, unpack
from circspec.formats.signals.bigwig_file import RUN, BigWig
from circspec.formats.signals.bigwig_zoom import read_spans, runs_frame
from circspec.formats.table import Request, Sequence, Span, Table
from circspec.formats.text.assemble import ColumnLayout
from circspec.formats.text.headers import unique_names
from circspec.formats.text.splitting import as_columns
from circspec.spec.option_types import natural_order

_SIGNATURES = {"bigWig": 0x888FFC26, "bigBed": 0x8789F2EB}
_SIGNED_AT_END = 4  # the first version that repeats its signature in its last bytes
_DECLARATION = re.compile(r"(\w+(?:\s*\[\w+\]|\s*\([^)]*\))?)\s+(\w+)[^;]*;")


@contextmanager
def _opened(source: Source, kind: str) -> Iterator[tuple[Cursor, str]]:
    """Checks that the file is complete, and yields it with its byte order as a `struct` prefix."""
    order = required_order(source, _SIGNATURES[kind], kind)
    with cursor_on(source, kind) as file, library_errors(file.fault):
        version = int.from_bytes(file.take(2, 4), order)
        if version >= _SIGNED_AT_END and file.take(4, file.size - 4) != source.magic[:4]:
            raise file.fault
        file.stream.seek(0)
        yield file, "<" if order == "little" else ">"


def _sequences(lengths: dict[str, int]) -> tuple[Sequence, ...]:
    """Returns the sequences in natural order, because the index puts chr10 before chr2."""
    return tuple(Sequence(name, lengths[name]) for name in sorted(lengths, key=natural_order))


def _read_bigwig(source: Source, request: Request, log: Log) -> Table:
    with _opened(source, "bigWig") as (file, order):
        track = BigWig(file, order)
        sequences = _sequences(track.lengths)
        if request.shape == "sectors":
            return sector_table(source, sequences)
        if request.defers(source.path):
            rows = sector_rows(sequences).with_columns(value=pl.lit(None, pl.Float64))
            return Table(rows, sequences, signal=partial(_signal, source))
        runs = [track.records(Span(each.name, 0, track.lengths[each.name])) for each in sequences]
    owners = np.repeat(np.arange(len(runs), dtype=np.uint32), [len(each) for each in runs])
    names = pl.Series([each.name for each in sequences], dtype=pl.String)
    return Table(
        runs_frame(np.concatenate([np.empty(0, RUN), *runs])).with_columns(chrom=names.gather(owners)), sequences
    )


def _signal(source: Source, spans: list[Span], means: bool) -> list[pl.DataFrame]:
    with _opened(source, "bigWig") as (file, order):
        return read_spans(BigWig(file, order), spans, means)


def _bed_lines(file: Cursor, order: str, names: dict[int, bytes]) -> Iterator[bytes]:
    """Yields the records as BED lines."""
    (index_at,), (block_bytes,) = unpack(file, f"{order}Q", 24), unpack(file, f"{order}I", 52)
    record = re.compile(rb"(.{12})([^\0]*)\0", re.DOTALL)
    for at, size in leaves(file, order, index_at + BLOCK_TREE_HEADER_BYTES, "16x", "QQ"):
        block = file.take(size, at)
        for place, rest in record.findall(zlib.decompress(block) if block_bytes else block):
            chrom, start, end = struct.unpack(f"{order}III", place)
            yield b"%s\t%d\t%d\t%s" % (names[chrom], start, end, rest)


def _bed_table(source: Source, request: Request, log: Log, lines: list[str], schema: str, bed_count: int) -> Table:
    """Parses bigBed records. The first `bed_count` fields are BED's, and the autoSql `schema` names the others."""
    if not lines:
        return empty_table("intervals")
    fields = pl.Series(lines).str.strip_suffix("\t").str.split("\t")
    frame = as_columns(fields, max(fields.list.len().unique()))
    declared = _DECLARATION.findall(re.sub('"[^"]*"', "", schema).partition("(")[2])
    if len(declared) < frame.width:  # some writers declare BED3 whatever the file holds
        bed_count = max(bed_count, bed.standard_fields(FrameSource(frame, source.name, request).sample))
    own = declared[bed_count:]
    names = [*bed.FIELDS[:bed_count], *(name for _, name in own)]
    frame.columns = unique_names([*names, *[""] * frame.width][: frame.width])
    rows = FrameSource(frame, source.name, request)
    if peaks := next((each for each in bed_variants.FORMATS if each.recognises(rows)), None):
        return peaks.read(rows, request, log)
    roles = {}
    if frame.width > 3 and (request.fourth == "name" or (request.fourth == "value" and rows.sample.is_numeric(3))):
        roles = {str(request.fourth): frame.columns[3]}
    texts = [name for kind, name in own if not re.fullmatch("u?(?:int|short|byte)|bigint|float|double", kind)]
    return bed.read_fields(rows, request, log, ColumnLayout(frame.columns, roles, verbatim=texts)).table()


def _read_bigbed(source: Source, request: Request, log: Log) -> Table:
    with _opened(source, "bigBed") as (file, order):
        bed_count, schema_at = unpack(file, f"{order}HQ", 34)
        listed = read_names(file, order)
        names = {number: name.encode() for name, number, _ in listed}
        sequences = _sequences({name: length for name, _, length in listed})
        if request.shape == "sectors":
            return sector_table(source, sequences)
        schema = file.take(min(1 << 18, file.size - schema_at), schema_at).partition(b"\0")[0] if schema_at else b""
        lines = [line.decode(errors="replace") for line in _bed_lines(file, order, names)]
    table = _bed_table(source, request, log, lines, schema.decode(errors="replace"), bed_count)
    return replace(table, sequences=sequences)


BIGWIG = Format(
    name="bigwig",
    summary="A binary signal track",
    endings=(".bw", ".bigwig"),
    shapes=("intervals", "sectors"),
    coordinates="0-based, half-open",
    columns="`value`",
    recognises=lambda source: byte_order(source, _SIGNATURES["bigWig"]) is not None,
    read=_read_bigwig,
    aliases=("bw",),
)
BIGBED = Format(
    name="bigbed",
    summary="Binary BED",
    endings=(".bb", ".bigbed"),
    shapes=("intervals", "sectors"),
    coordinates="0-based, half-open",
    columns="as `bed`, and extra fields under their autoSql names",
    recognises=lambda source: byte_order(source, _SIGNATURES["bigBed"]) is not None,
    read=_read_bigbed,
    options=("columns",),
    aliases=("bb",),
)
