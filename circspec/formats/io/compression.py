"""Decompresses a file, with an error if it is truncated or is a decompression bomb."""

import io
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, cast

from circspec.diagnostics import Place, error
from circspec.formats.io.bgzf import starts_block

_PROBE_BYTES = 1 << 16
CHUNK_BYTES = 1 << 22
# Genomic text shrinks up to about 100 times, so only a file past both limits is refused.
MAX_EXPANSION = 400
MAX_UNCHECKED_BYTES = 1 << 29

_SIGNATURES = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "xz"}
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_COPY_AGAIN = "copy or download the file again"


def compression_of(start: bytes) -> str | None:
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return "bzip2"
    return next((kind for signature, kind in _SIGNATURES.items() if start.startswith(signature)), None)


@contextmanager
def opened(path: Path, name: str) -> Iterator[IO[bytes]]:
    """Yields the decompressed stream. An error during reading becomes a diagnostic that names the file."""
    try:
        if not path.is_file():
            problem = "is not a regular file" if path.exists() else "does not exist"
            raise error("unreadable_file", f"this path {problem}", Place(name), "give the path of a data file")
        raw = path.open("rb")
    except OSError as fault:
        raise error("unreadable_file", f"cannot open this file: {fault.strerror}", Place(name)) from None
    with raw:
        start = raw.read(16)
        if starts_block(start, 0):
            _check_bgzf_end(raw, name)
        raw.seek(0)
        kind = compression_of(start)
        if kind is None:
            yield raw
            return
        stream, faults = _decompressor(kind, raw)
        try:
            with stream:
                yield stream
        except faults as fault:
            problem = "is truncated" if isinstance(fault, EOFError) else f"is damaged ({fault})"
            raise error("damaged_file", f"this {kind} file {problem}", Place(name), _COPY_AGAIN) from None


def chunks(path: Path, name: str) -> Iterator[bytes]:
    with opened(path, name) as stream:
        total = 0
        while chunk := stream.read(CHUNK_BYTES):
            total += len(chunk)
            check_expansion(total, os.lseek(stream.fileno(), 0, os.SEEK_CUR), name)
            yield chunk


def expansion_at_start(path: Path) -> float:
    """Returns how many times larger the start of a file is when it is decompressed, or 0 if it is not compressed."""
    with path.open("rb") as raw:
        packed = raw.read(_PROBE_BYTES)
    if (kind := compression_of(packed)) is None:
        return 0
    stream, faults = _decompressor(kind, io.BytesIO(packed))
    size = 1
    with stream, suppress(*faults):  # the probe ends in the middle of the stream
        while size < MAX_EXPANSION * len(packed) and (chunk := stream.read(_PROBE_BYTES)):
            size += len(chunk)
    return size / len(packed)


def check_expansion(size: int, packed: int, name: str) -> None:
    """Rejects a decompression bomb. `packed` compressed bytes have given `size` bytes so far."""
    if size > MAX_UNCHECKED_BYTES and size > MAX_EXPANSION * packed:
        raise error(
            "decompression_bomb",
            f"this file expands to more than {MAX_EXPANSION} times its size, far more than real data does",
            Place(name),
            "if you trust the file, decompress it and use the decompressed file",
        )


def _check_bgzf_end(raw: IO[bytes], name: str) -> None:
    """Requires the end marker, because a bgzip file that is truncated between two blocks is still valid gzip."""
    raw.seek(max(0, raw.seek(0, io.SEEK_END) - len(_BGZF_END)))
    if raw.read() != _BGZF_END:
        raise error("damaged_file", "this bgzip file is truncated: it has no end marker", Place(name), _COPY_AGAIN)


def _decompressor(kind: str, raw: IO[bytes]) -> tuple[IO[bytes], tuple[type[Exception], ...]]:
    if kind == "gzip":
        import gzip

        return cast(IO[bytes], gzip.GzipFile(fileobj=raw)), (EOFError, OSError, zlib.error)
    if kind == "bzip2":
        import bz2

        return bz2.BZ2File(raw), (EOFError, OSError)
    import lzma

    return lzma.LZMAFile(raw), (EOFError, lzma.LZMAError)
