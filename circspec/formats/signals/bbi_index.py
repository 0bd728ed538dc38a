"""Reads the index trees that bigWig and bigBed share."""

import struct
from collections.abc import Iterator
from typing import Any

from circspec.formats.io.binary import Cursor

_NAME_TREE_HEADER_BYTES, BLOCK_TREE_HEADER_BYTES = 32, 48


def unpack(file: Cursor, layout: str, at: int | None = None) -> tuple[Any, ...]:
    return struct.unpack(layout, file.take(struct.calcsize(layout), at))


def leaves(file: Cursor, order: str, root: int, key: str, value: str) -> Iterator[tuple[Any, ...]]:
    """Yields the entries of an index tree in order. An inner node has a key and an offset for each child."""
    pending, seen = [root], set()
    while pending:
        at = pending.pop()
        if at in seen:
            raise file.fault
        seen.add(at)
        is_leaf, count = unpack(file, f"{order}?xH", at)
        entry = struct.Struct(order + key + (value if is_leaf else "Q"))
        entries = list(entry.iter_unpack(file.take(entry.size * count)))
        if is_leaf:
            yield from entries
        else:
            pending += [each[-1] for each in reversed(entries)]


def read_names(file: Cursor, order: str) -> list[tuple[str, int, int]]:
    """Returns the name, the number and the length of each sequence."""
    (names_at,) = unpack(file, f"{order}Q", 8)
    (name_bytes,) = unpack(file, f"{order}I", names_at + 8)
    entries = leaves(file, order, names_at + _NAME_TREE_HEADER_BYTES, f"{name_bytes}s", "II")
    return [(name.rstrip(b"\0").decode(), number, length) for name, number, length in entries]
