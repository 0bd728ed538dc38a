"""Reads UCSC's packed sequence formats, 2bit and nib, in either byte order."""

import re
from collections.abc import Iterator

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from circspec.diagnostics import Log
from circspec.formats.format import Format
from circspec.formats.io.binary import ByteOrder, Cursor, byte_order, cursor_on, damaged, required_order
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sequence_table
from circspec.formats.table import Request, Sequence, Table

_TWOBIT_SIGNATURE = 0x1A412743
_NIB_SIGNATURE = 0x6BE93D3A
_NIB_HEADER_BYTES = 8
_CHUNK_BASES = 1 << 22
_LOWER_CASE = 0x20
_BYTES = np.arange(256)[:, None]
# The letters that each byte stands for.
_TWOBIT_LETTERS = np.frombuffer(b"TCAG", np.uint8)[_BYTES >> np.array([6, 4, 2, 0]) & 3]
_NIB_LETTERS = np.frombuffer(b"TCAGNNNNtcagnnnn", np.uint8)[_BYTES >> np.array([4, 0]) & 15]


class _Record(Struct, frozen=True):
    name: str
    length: int
    gaps_at: int  # offsets of the table of N blocks, the table of masked blocks, and the bases
    masks_at: int
    bases_at: int


def _index(source: Source, file: Cursor, order: ByteOrder) -> list[_Record]:
    def number(at: int | None = None, size: int = 4) -> int:
        return int.from_bytes(file.take(size, at), order)

    version, count, _reserved = number(4), number(), number()
    if version > 1:
        raise damaged(source, "2bit", f"has version {version}, but only versions 0 and 1 are supported")
    offset_bytes = 8 if version else 4
    entries = [(file.take(number(size=1)).decode(errors="replace"), number(size=offset_bytes)) for _ in range(count)]
    records = []
    for name, offset in entries:
        length, gaps_at = number(offset), offset + 4
        masks_at = gaps_at + 4 + 8 * number(gaps_at)
        bases_at = masks_at + 4 + 8 * number(masks_at) + 4
        file.require(bases_at + (length + 3) // 4)
        records.append(_Record(name, length, gaps_at, masks_at, bases_at))
    return records


def _blocks(file: Cursor, order: ByteOrder, at: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    count = int.from_bytes(file.take(4, at), order)
    numbers = np.frombuffer(file.take(8 * count), "<u4" if order == "little" else ">u4").astype(np.int64)
    return numbers[:count], numbers[:count] + numbers[count:]


def _overlapping_blocks(blocks: tuple[NDArray[np.int64], NDArray[np.int64]], offset: int, size: int) -> Iterator[slice]:
    starts, ends = blocks[0] - offset, blocks[1] - offset
    overlapping = (ends > 0) & (starts < size)
    return map(slice, starts[overlapping].clip(0).tolist(), ends[overlapping].tolist())


def _unpack(file: Cursor, at: int, length: int, table: NDArray[np.uint8]) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    per_byte = table.shape[1]
    for offset in range(0, length, _CHUNK_BASES):
        size = min(_CHUNK_BASES, length - offset)
        packed = np.frombuffer(file.take(-(-size // per_byte), at + offset // per_byte), np.uint8)
        yield offset, table.take(packed, axis=0).ravel()[:size]


def _read_twobit(source: Source, request: Request, log: Log) -> Table:
    order = required_order(source, _TWOBIT_SIGNATURE, "2bit")
    with cursor_on(source, "2bit") as file:
        records = _index(source, file, order)

    def bases() -> Iterator[tuple[str, int, bytes]]:
        with cursor_on(source, "2bit") as file:
            for record in records:
                gaps, masks = _blocks(file, order, record.gaps_at), _blocks(file, order, record.masks_at)
                for offset, letters in _unpack(file, record.bases_at, record.length, _TWOBIT_LETTERS):
                    for block in _overlapping_blocks(gaps, offset, len(letters)):
                        letters[block] = ord("N")
                    for block in _overlapping_blocks(masks, offset, len(letters)):
                        letters[block] |= _LOWER_CASE
                    yield record.name, offset, letters.tobytes()

    return sequence_table(source, request, (Sequence(record.name, record.length) for record in records), bases)


def _read_nib(source: Source, request: Request, log: Log) -> Table:
    order = required_order(source, _NIB_SIGNATURE, "nib")
    name = re.sub(r"(?i)\.nib$", "", source.path.name[: len(source.file_name)])
    with cursor_on(source, "nib") as file:
        length = int.from_bytes(file.take(4, 4), order)
        file.require(_NIB_HEADER_BYTES + (length + 1) // 2)

    def bases() -> Iterator[tuple[str, int, bytes]]:
        with cursor_on(source, "nib") as file:
            for offset, letters in _unpack(file, _NIB_HEADER_BYTES, length, _NIB_LETTERS):
                yield name, offset, letters.tobytes()

    return sequence_table(source, request, [Sequence(name, length)], bases)


TWOBIT = Format(
    name="2bit",
    summary="Packed sequences, version 0 or 1, in either byte order",
    endings=(".2bit",),
    shapes=("sectors", "bases"),
    coordinates="lengths",
    columns="`name`, `length`",
    recognises=lambda source: byte_order(source, _TWOBIT_SIGNATURE) is not None,
    read=_read_twobit,
    aliases=("twobit",),
    fields={"chrom": "name", "start": "always 0", "end": "dnaSize"},
)
NIB = Format(
    name="nib",
    summary="One packed sequence, named after its file, in either byte order",
    endings=(".nib",),
    shapes=("sectors", "bases"),
    coordinates="lengths",
    columns="`name`, `length`",
    recognises=lambda source: byte_order(source, _NIB_SIGNATURE) is not None,
    read=_read_nib,
    fields={"chrom": "the file's name", "start": "always 0", "end": "the number of bases", "name": "the file's name"},
)
