"""Reads BAM and BCF with pysam, as lines for the SAM and VCF readers."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import polars as pl

from circspec.formats.io.binary import damaged, decompressed_path, import_extra, library_errors
from circspec.formats.io.source import Source
from circspec.formats.table import LINE
from circspec.formats.text.splitting import TEXT

_GZIP = b"\x1f\x8b"
_BATCH_CHARACTERS = 1 << 25


def has_signature(source: Source, signature: bytes) -> bool:
    """Whether the decompressed file starts with this signature. The file may be compressed twice."""
    if not source.magic.startswith(_GZIP):
        return source.magic.startswith(signature)
    try:
        return zlib.decompressobj(wbits=31).decompress(source.magic, len(signature)) == signature
    except zlib.error:
        return False


@contextmanager
def opened(source: Source, kind: str) -> Iterator[Any]:
    """Opens a BAM or BCF file for reading from start to end, without an index."""
    pysam = import_extra("pysam", "bam", source, kind)
    compressed_twice = source.magic.startswith(_GZIP)
    # pysam gets an open file, because htslib treats some paths as URLs and splits others at ##idx##.
    with (
        decompressed_path(source) if compressed_twice else nullcontext(source.path) as path,
        path.open("rb") as raw,
        library_errors(damaged(source, kind)),
    ):
        file = pysam.AlignmentFile(raw, "rb", check_sq=False) if kind == "BAM" else pysam.VariantFile(raw)
        try:
            yield file
        finally:
            with suppress(OSError):  # closing a damaged file fails again
                file.close()


def batches(records: Iterator[str]) -> Iterator[pl.DataFrame]:
    """Yields lines for `loading.split`, some megabytes at a time. There is at least one batch, which may be empty."""
    batch: list[str] = []
    size = 0
    for record in records:
        if size > _BATCH_CHARACTERS:
            yield _lines(batch)
            batch, size = [], 0
        batch.append(record)
        size += len(record)
    yield _lines(batch)


def _lines(batch: list[str]) -> pl.DataFrame:
    return pl.Series(TEXT, batch, pl.String).to_frame().with_columns(pl.lit(None, pl.UInt32).alias(LINE))
