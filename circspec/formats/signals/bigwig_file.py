"""Reads the records and the zoom levels of a bigWig through its indexes. Kent et al. (2010) describe the layout."""

import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from circspec.formats.io.binary import Cursor
from circspec.formats.signals.bbi_index import BLOCK_TREE_HEADER_BYTES, read_names, unpack
from circspec.formats.table import Span

RUN = np.dtype([("start", np.int64), ("end", np.int64), ("value", np.float32)])
SUMMARY = np.dtype(
    [("start", np.int64), ("end", np.int64), ("bases", np.int64), ("total", float), ("low", "f4"), ("high", "f4")]
)

_HEADER_BYTES, _ZOOM_HEADER_BYTES, _SECTION_HEADER_BYTES = 64, 24, 24
_RANGE = [("first_chrom", "u4"), ("first_base", "u4"), ("last_chrom", "u4"), ("last_base", "u4"), ("at", "u8")]
_ZOOM_RECORD = np.dtype(
    [(name, "u4") for name in ("chrom", "start", "end", "bases")]
    + [(name, "f4") for name in ("low", "high", "total", "squares")]
)
# A section's items are as in bedGraph, in variableStep WIG or in fixedStep WIG.
_ITEMS = {
    1: np.dtype([("start", "u4"), ("end", "u4"), ("value", "f4")]),
    2: np.dtype([("start", "u4"), ("value", "f4")]),
    3: np.dtype([("value", "f4")]),
}


class BigWig:
    """`order` is the byte order, as a `struct` prefix."""

    def __init__(self, file: Cursor, order: Any) -> None:
        self._file, self._order = file, order
        count, self._index_at, summary_at, self._is_compressed = unpack(file, f"{order}6xH16xQ12xQI", 0)
        listed = read_names(file, order)
        self._numbers = {name: number for name, number, _ in listed}
        self.lengths = {name: length for name, _, length in listed}
        zooms = (unpack(file, f"{order}I12xQ", _HEADER_BYTES + at * _ZOOM_HEADER_BYTES) for at in range(count))
        self._zoom_indexes: dict[int, int] = dict(zooms)
        self.levels = sorted(self._zoom_indexes)  # the bases in one summary
        self.bases_covered: int = unpack(file, f"{order}Q", summary_at)[0] if summary_at else 0
        self._nodes: dict[int, NDArray[Any]] = {}

    def records(self, span: Span) -> NDArray[Any]:
        """Returns the records in the span, cut at its ends."""
        sections = (self._section(block, self._numbers[span.name]) for block in self._blocks(self._index_at, span))
        found = np.concatenate([np.empty(0, RUN), *sections])
        found["start"], found["end"] = (found[edge].clip(span.start, span.end) for edge in ("start", "end"))
        is_inside = found["start"] < found["end"]
        return found if is_inside.all() else found[is_inside]

    def summaries(self, span: Span, level: int) -> NDArray[Any]:
        """Returns the summaries of one zoom level that overlap the span and cover any base."""
        data = b"".join(self._blocks(self._zoom_indexes[level], span))
        found = np.frombuffer(data, _ZOOM_RECORD.newbyteorder(self._order))
        overlaps = (
            (found["chrom"] == self._numbers[span.name]) & (found["start"] < span.end) & (found["end"] > span.start)
        )
        return found[overlaps & (found["bases"] > 0)][list(SUMMARY.names or ())].astype(SUMMARY)

    def _section(self, block: bytes, chrom: int) -> NDArray[Any]:
        own, first, step, width, kind, count = struct.unpack_from(f"{self._order}II4xIIBxH", block)
        items = np.frombuffer(block, _ITEMS[kind].newbyteorder(self._order), count, _SECTION_HEADER_BYTES)
        runs = np.empty(count, RUN)
        runs["start"] = first + step * np.arange(count) if kind == 3 else items["start"]
        runs["end"] = items["end"] if kind == 1 else runs["start"] + width
        runs["value"] = items["value"]
        return runs if own == chrom else runs[:0]

    def _blocks(self, index_at: int, span: Span) -> Iterator[bytes]:
        chrom, pending, seen = self._numbers[span.name], [index_at + BLOCK_TREE_HEADER_BYTES], set()
        while pending:
            if (at := pending.pop()) in seen:
                raise self._file.fault
            seen.add(at)
            node = self._node(at)
            starts_before = (node["first_chrom"] < chrom) | (
                (node["first_chrom"] == chrom) & (node["first_base"] < span.end)
            )
            ends_after = (node["last_chrom"] > chrom) | (
                (node["last_chrom"] == chrom) & (node["last_base"] > span.start)
            )
            children = node[starts_before & ends_after]
            if "size" not in (node.dtype.names or ()):
                pending += children["at"][::-1].tolist()
                continue
            for block_at, size in children[["at", "size"]].tolist():
                block = self._file.take(size, block_at)
                yield zlib.decompress(block) if self._is_compressed else block

    def _node(self, at: int) -> NDArray[Any]:
        """Returns a node's entries. Those of a leaf have a `size`."""
        if at not in self._nodes:
            is_leaf, count = unpack(self._file, f"{self._order}?xH", at)
            entry = np.dtype([*_RANGE, ("size", "u8")] if is_leaf else _RANGE).newbyteorder(self._order)
            self._nodes[at] = np.frombuffer(self._file.take(entry.itemsize * count), entry)
        return self._nodes[at]
