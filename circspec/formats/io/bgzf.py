"""Decompresses the blocks of a bgzip file in parallel."""

import importlib
import os
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

_GROUP_BLOCKS = 256  # for one thread to take at a time
_READ_BYTES = 1 << 20
_HEADER_BYTES = 18
_MAX_THREADS = 4
_GZIP_WINDOW, _MAX_BLOCK_BYTES = 31, 1 << 16


class Chunk(NamedTuple):
    """The decompressed bytes of several consecutive blocks."""

    data: bytes
    sizes: list[int]  # of its blocks


def is_bgzf(path: Path) -> bool:
    with path.open("rb") as raw:
        return starts_block(raw.read(_HEADER_BYTES), 0)


def decompress_chunks(path: Path) -> Iterator[Chunk]:
    """Yields the content in order, a few megabytes at a time. Raises `ValueError` if the file is damaged."""
    threads = min(os.cpu_count() or 1, _MAX_THREADS)
    pending: deque[Future[Chunk]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        blocks = _blocks(path)
        while group := list(islice(blocks, _GROUP_BLOCKS)):
            pending.append(pool.submit(_inflate, group))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def starts_block(data: bytes, at: int) -> bool:
    return data.startswith(b"\x1f\x8b\x08\x04", at) and data.startswith(b"BC\x02\x00", at + 12)


def _blocks(path: Path) -> Iterator[bytes]:
    leftover = b""
    with path.open("rb") as raw:
        while more := raw.read(_READ_BYTES):
            data, at = leftover + more, 0
            while at + _HEADER_BYTES <= len(data):
                if not starts_block(data, at):
                    raise ValueError("no block starts here")
                end = at + int.from_bytes(data[at + 16 : at + 18], "little") + 1
                if end > len(data):
                    break
                yield data[at:end]
                at = end
            leftover = data[at:]
    if leftover:
        raise ValueError("the last block is truncated")


def _inflate(blocks: list[bytes]) -> Chunk:
    sizes = [int.from_bytes(block[-4:], "little") for block in blocks]
    if max(sizes) > _MAX_BLOCK_BYTES:
        raise ValueError("a block declares more bytes than it can hold")
    decompress, fault = _decompressor()
    try:
        return Chunk(b"".join(map(decompress, blocks)), sizes)
    except fault as cause:
        raise ValueError("a block is damaged") from cause


@cache
def _decompressor() -> tuple[Callable[[bytes], bytes], type[Exception]]:
    """Returns libdeflate's function and error if it is installed, because it is four times as fast as zlib."""
    try:
        deflate = importlib.import_module("deflate")
    except ImportError:
        return partial(zlib.decompress, wbits=_GZIP_WINDOW, bufsize=_MAX_BLOCK_BYTES), zlib.error
    return deflate.gzip_decompress, deflate.DeflateError
