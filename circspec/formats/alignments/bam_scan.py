"""The fixed fields and CIGARs of a BAM file's records, as columns. pysam makes an object a read, which is too slow."""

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

BATCH_SIZE = 400_000  # reads and steps of their CIGARs

_FIXED = np.dtype(
    [
        *(("size", "<i4"), (REFERENCE, "<i4"), ("start", "<i4"), ("name_bytes", "u1"), ("mapq", "u1"), ("bin", "<u2")),
        *(("steps", "<u2"), ("flag", "<u2"), ("bases", "<i4"), ("mate", "<i4"), ("mate_start", "<i4"), ("tlen", "<i4")),
    ]
)
_NUMBER = struct.Struct("<I")
_STEP_KINDS = "MIDNSHP=X".ljust(16)
_ADVANCES, _SKIPS = (np.array([kind in kinds for kind in _STEP_KINDS]) for kinds in ("MDN=X", "DN"))
_LONG_CIGAR = b"CGBI"  # the tag for a CIGAR of more than 65,535 steps


class _Fields(NamedTuple):
    """What is kept of some records."""

    fixed: NDArray[Any]
    counts: Numbers  # of each CIGAR's steps
    steps: Numbers


def scan(chunks: Iterable[Chunk]) -> Iterator[pl.DataFrame]:
    """From the inflated file; `mate` is the number of the mate's sequence. Raises `ValueError` if it is damaged."""
    batch, size = [], 0
    for data, offsets in _whole_records(chunks):
        batch.append(_fields(data, offsets))
        size += len(offsets) + len(batch[-1].steps)
        if size >= BATCH_SIZE:
            yield _rows(batch)
            batch, size = [], 0
    if batch:
        yield _rows(batch)


def no_records() -> pl.DataFrame:
    return _rows([_fields(b"", np.zeros(0, np.int64))])


def _whole_records(chunks: Iterable[Chunk]) -> Iterator[tuple[bytes, Numbers]]:
    """Runs of bytes past the header, each with the offsets of the records that it holds whole."""
    header_read, held, size, wanted = False, [], 0, 0
    for chunk in chain(chunks, [None]):
        if chunk is not None:
            if header_read and not size and (offsets := _offsets_by_block(chunk)) is not None:
                yield chunk.data, offsets
                continue
            held.append(chunk.data)
            size += len(chunk.data)
            if size < wanted:
                continue
        data, end = b"".join(held), 0
        if (first := 0 if header_read else _header_end(data)) is not None:
            header_read, (offsets, end) = True, _offsets(data, first)
            yield data, offsets
        # Waiting for twice as much keeps a header or record of many chunks from being copied for each.
        held, size = [data[end:]], len(data) - end
        wanted = 2 * size
    if size or not header_read:
        raise ValueError("the last record is cut short")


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
    """Where each whole record starts, and where the last ends. Only a record's own size leads to the next."""
    found: list[int] = []
    add, size_at, last = found.append, _NUMBER.unpack_from, len(data) - _FIXED.itemsize
    while at <= last:
        add(at)
        at += 4 + size_at(data, at)[0]
    if at > len(data):
        at = found.pop()
    return np.array(found, np.int64), at


def _offsets_by_block(chunk: Chunk) -> Numbers | None:
    """htslib starts each block with a record, so all blocks can be walked in step. None if these are not so."""
    ends = np.cumsum(chunk.sizes)
    at, last = ends - chunk.sizes, len(chunk.data) - _FIXED.itemsize
    if last < 0:
        return None
    sizes: NDArray[np.uint32] = np.ndarray(last + 1, "<u4", chunk.data, strides=(1,))
    found: list[Numbers] = []
    while (going := at < ends).any():
        if len(found) * _FIXED.itemsize > max(chunk.sizes):
            return None
        found.append(at)
        at = at + (sizes[np.minimum(at, last)].astype(np.int64) + 4) * going
    # The first block's start is known to be a record's, and each that ends at a record's end proves the next.
    offsets = np.column_stack(found)
    offsets = offsets[offsets < ends[:, None]]
    return offsets if (at == ends).all() and offsets[-1] <= last else None


def _at(data: bytes, offsets: Numbers, kind: np.dtype[np.generic]) -> NDArray[Any]:
    """The items that start at these bytes, aligned or not."""
    count = max(len(data) - kind.itemsize + 1, 0)
    return np.ndarray(count, f"V{kind.itemsize}", data, strides=(1,))[offsets].view(kind)


def _fields(data: bytes, offsets: Numbers) -> _Fields:
    fixed = _at(data, offsets, _FIXED)
    field = {name: fixed[name].astype(np.int64) for name in ("name_bytes", "steps", "bases", "size")}
    steps_at, counts = offsets + _FIXED.itemsize + field["name_bytes"], field["steps"]
    tags_at, ends = steps_at + 4 * counts + (field["bases"] + 1) // 2 + field["bases"], offsets + 4 + field["size"]
    if ((tags_at > ends) | (field["bases"] < 0)).any():
        raise ValueError("a record's fields pass its end")
    # A long CIGAR leaves one of two steps in its place.
    for row in np.flatnonzero((counts == 2) & (ends - tags_at > 4 * 0xFFFF)).tolist():
        if (tag := data.find(_LONG_CIGAR, tags_at[row], ends[row])) >= 0:
            steps_at[row], counts[row] = tag + 8, _NUMBER.unpack_from(data, tag + 4)[0]
            if steps_at[row] + 4 * counts[row] > ends[row]:
                raise ValueError("a CIGAR passes its record's end")
    steps = _at(data, np.repeat(steps_at, counts) + 4 * counting(counts), np.dtype("<u4"))
    return _Fields(fixed.view(f"V{_FIXED.itemsize}"), counts, steps.astype(np.int64))


def _rows(batch: list[_Fields]) -> pl.DataFrame:
    fixed, counts, steps = map(np.concatenate, zip(*batch, strict=True))
    kept = (REFERENCE, "start", "flag", "mapq", "mate", "mate_start", "tlen")
    columns = {name: fixed.view(_FIXED)[name].astype(np.int64) for name in kept}
    return pl.DataFrame(columns).with_columns(_extents(columns["start"], counts, steps))


def _extents(start: Numbers, counts: Numbers, steps: Numbers) -> list[pl.Series]:
    """Each read's end, and its blocks if it has gaps."""
    read = np.repeat(np.arange(len(start)), counts)
    kind = steps & 15
    advance = (steps >> 4) * _ADVANCES[kind]
    reached = np.append(0, np.cumsum(advance))
    stops = np.cumsum(counts)
    before = reached[stops - counts]
    end = start + np.where(counts > 0, reached[stops] - before, 1)

    gapped = np.zeros(len(start), bool)
    gapped[read[_SKIPS[kind]]] = True
    step = np.flatnonzero(gapped[read] & (advance > 0) & ~_SKIPS[kind])
    low = reached[step] + (start - before)[read[step]]
    aligned = pl.DataFrame({"read": read[step], BLOCK_STARTS: low, BLOCK_ENDS: low + advance[step]})
    blocks = aligned.group_by("read", maintain_order=True).agg(BLOCK_STARTS, BLOCK_ENDS)
    place = pl.repeat(None, len(start), dtype=pl.UInt32, eager=True).scatter(blocks["read"], np.arange(blocks.height))
    return [pl.Series("end", end), blocks[BLOCK_STARTS].gather(place), blocks[BLOCK_ENDS].gather(place)]
