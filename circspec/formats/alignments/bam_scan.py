"""Reads the fixed fields and CIGARs of BAM records as columns, because pysam's object per read is too slow."""

import struct
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from circspec.common.arrays import counting
from circspec.formats.io.bgzf import Chunk
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, REFERENCE

Numbers = NDArray[np.int64]

BATCH_SIZE = 400_000  # reads plus CIGAR operations

_FIXED = np.dtype(
    [
        *(("size", "<i4"), (REFERENCE, "<i4"), ("start", "<i4"), ("name_bytes", "u1"), ("mapq", "u1"), ("bin", "<u2")),
        *(("ops", "<u2"), ("flag", "<u2"), ("bases", "<i4"), ("mate", "<i4"), ("mate_start", "<i4"), ("tlen", "<i4")),
    ]
)
_NUMBER = struct.Struct("<I")
_CIGAR_OPS = "MIDNSHP=X".ljust(16)
_CONSUMES_REFERENCE, _SKIPS = (np.array([kind in kinds for kind in _CIGAR_OPS]) for kinds in ("MDN=X", "DN"))
_LONG_CIGAR = b"CGBI"  # the tag for a CIGAR of more than 65,535 operations


class _Fields(NamedTuple):
    """The fixed fields and the CIGAR operations of some records."""

    fixed: NDArray[Any]
    counts: Numbers  # the number of operations in each CIGAR
    ops: Numbers


def scan(chunks: Iterable[Chunk]) -> Iterator[pl.DataFrame]:
    """Yields batches of reads; `mate` is the reference number of the mate. Raises `ValueError` for a damaged file."""
    batch, size = [], 0
    for data, offsets in _whole_records(chunks):
        batch.append(_fields(data, offsets))
        size += len(offsets) + len(batch[-1].ops)
        if size >= BATCH_SIZE:
            yield _rows(batch)
            batch, size = [], 0
    if batch:
        yield _rows(batch)


def no_records() -> pl.DataFrame:
    return _rows([_fields(b"", np.zeros(0, np.int64))])


def _whole_records(chunks: Iterable[Chunk]) -> Iterator[tuple[bytes, Numbers]]:
    """Yields runs of bytes after the header, each with the offsets of its complete records."""
    header_read, leftover, size, wanted = False, [], 0, 0
    for chunk in chain(chunks, [None]):
        if chunk is not None:
            if header_read and not size and (offsets := _offsets_by_block(chunk)) is not None:
                yield chunk.data, offsets
                continue
            leftover.append(chunk.data)
            size += len(chunk.data)
            if size < wanted:
                continue
        data, end = b"".join(leftover), 0
        if (first := 0 if header_read else _header_end(data)) is not None:
            header_read, (offsets, end) = True, _offsets(data, first)
            yield data, offsets
        # Waiting for twice as much keeps a header or record of many chunks from being copied for each.
        leftover, size = [data[end:]], len(data) - end
        wanted = 2 * size
    if size or not header_read:
        raise ValueError("the last record is truncated")


def _header_end(data: bytes) -> int | None:
    try:
        at = 8 + _NUMBER.unpack_from(data, 4)[0]
        (count,), at = _NUMBER.unpack_from(data, at), at + 4
        for _ in range(count):
            at += 8 + _NUMBER.unpack_from(data, at)[0]
    except struct.error:
        return None
    return at if at <= len(data) else None


def _offsets(data: bytes, at: int) -> tuple[Numbers, int]:
    """Returns where each complete record starts, and where the last ends, by following the record sizes."""
    found: list[int] = []
    add, size_at, last = found.append, _NUMBER.unpack_from, len(data) - _FIXED.itemsize
    while at <= last:
        add(at)
        at += 4 + size_at(data, at)[0]
    if at > len(data):
        at = found.pop()
    return np.array(found, np.int64), at


def _offsets_by_block(chunk: Chunk) -> Numbers | None:
    """Walks all blocks at once, since htslib starts each with a record. Returns None if these blocks differ."""
    ends = np.cumsum(chunk.sizes)
    at, last = ends - chunk.sizes, len(chunk.data) - _FIXED.itemsize
    if last < 0:
        return None
    sizes: NDArray[np.uint32] = np.ndarray(last + 1, "<u4", chunk.data, strides=(1,))
    found: list[Numbers] = []
    while (active := at < ends).any():
        if len(found) * _FIXED.itemsize > max(chunk.sizes):
            return None
        found.append(at)
        at = at + (sizes[np.minimum(at, last)].astype(np.int64) + 4) * active
    # The first block's start is known to be a record's, and each that ends at a record's end proves the next.
    offsets = np.column_stack(found)
    offsets = offsets[offsets < ends[:, None]]
    return offsets if (at == ends).all() and offsets[-1] <= last else None


def _at(data: bytes, offsets: Numbers, kind: np.dtype[np.generic]) -> NDArray[Any]:
    """Returns the items that start at these byte offsets, which need not be aligned."""
    count = max(len(data) - kind.itemsize + 1, 0)
    return np.ndarray(count, f"V{kind.itemsize}", data, strides=(1,))[offsets].view(kind)


def _fields(data: bytes, offsets: Numbers) -> _Fields:
    fixed = _at(data, offsets, _FIXED)
    field = {name: fixed[name].astype(np.int64) for name in ("name_bytes", "ops", "bases", "size")}
    ops_at, counts = offsets + _FIXED.itemsize + field["name_bytes"], field["ops"]
    tags_at, ends = ops_at + 4 * counts + (field["bases"] + 1) // 2 + field["bases"], offsets + 4 + field["size"]
    if ((tags_at > ends) | (field["bases"] < 0)).any():
        raise ValueError("a record's fields pass its end")
    # A long CIGAR is stored in a tag, and a placeholder with two operations takes its place.
    for row in np.flatnonzero((counts == 2) & (ends - tags_at > 4 * 0xFFFF)).tolist():
        if (tag := data.find(_LONG_CIGAR, tags_at[row], ends[row])) >= 0:
            ops_at[row], counts[row] = tag + 8, _NUMBER.unpack_from(data, tag + 4)[0]
            if ops_at[row] + 4 * counts[row] > ends[row]:
                raise ValueError("a CIGAR passes its record's end")
    ops = _at(data, np.repeat(ops_at, counts) + 4 * counting(counts), np.dtype("<u4"))
    return _Fields(fixed.view(f"V{_FIXED.itemsize}"), counts, ops.astype(np.int64))


def _rows(batch: list[_Fields]) -> pl.DataFrame:
    fixed, counts, ops = map(np.concatenate, zip(*batch, strict=True))
    kept = (REFERENCE, "start", "flag", "mapq", "mate", "mate_start", "tlen")
    columns = {name: fixed.view(_FIXED)[name].astype(np.int64) for name in kept}
    return pl.DataFrame(columns).with_columns(_extents(columns["start"], counts, ops))


def _extents(start: Numbers, counts: Numbers, ops: Numbers) -> list[pl.Series]:
    """Returns the end of each read, and its blocks if it has gaps."""
    read = np.repeat(np.arange(len(start)), counts)
    kind = ops & 15
    advance = (ops >> 4) * _CONSUMES_REFERENCE[kind]
    reached = np.append(0, np.cumsum(advance))
    stops = np.cumsum(counts)
    before = reached[stops - counts]
    end = start + np.where(counts > 0, reached[stops] - before, 1)

    gapped = np.zeros(len(start), bool)
    gapped[read[_SKIPS[kind]]] = True
    op = np.flatnonzero(gapped[read] & (advance > 0) & ~_SKIPS[kind])
    low = reached[op] + (start - before)[read[op]]
    aligned = pl.DataFrame({"read": read[op], BLOCK_STARTS: low, BLOCK_ENDS: low + advance[op]})
    blocks = aligned.group_by("read", maintain_order=True).agg(BLOCK_STARTS, BLOCK_ENDS)
    place = pl.repeat(None, len(start), dtype=pl.UInt32, eager=True).scatter(blocks["read"], np.arange(blocks.height))
    return [pl.Series("end", end), blocks[BLOCK_STARTS].gather(place), blocks[BLOCK_ENDS].gather(place)]
