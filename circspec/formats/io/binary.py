"""Helps the readers of binary formats with random access, and turns the errors of libraries into diagnostics."""

import importlib
import io
import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import IO, Literal

from circspec.diagnostics import CircspecError, Place, error
from circspec.formats.io.source import Source

ByteOrder = Literal["little", "big"]

_STDERR = 2


def damaged(source: Source, kind: str, problem: str = "is truncated or damaged") -> CircspecError:
    hint = "copy or download the file again, or set `format` if it has another format"
    return error("damaged_file", f"this {kind} file {problem}", Place(source.name), hint)


def byte_order(source: Source, signature: int) -> ByteOrder | None:
    orders: tuple[ByteOrder, ...] = ("little", "big")
    return next((order for order in orders if source.magic[:4] == signature.to_bytes(4, order)), None)


def required_order(source: Source, signature: int, kind: str) -> ByteOrder:
    order = byte_order(source, signature)
    if order is None:
        raise damaged(source, kind, "does not start with the signature bytes of that format")
    return order


def import_extra(module: str, extra: str, source: Source, kind: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        hint = f'in your clone of circspec, run: pip install ".[{extra}]"'
        if module == "pysam":
            hint += f"; on Windows, convert the file to {'SAM' if kind == 'BAM' else 'VCF'}"
        raise error(
            "missing_extra", f"the package {module} is needed to read {kind} files", Place(source.name), hint
        ) from None


@contextmanager
def decompressed_path(source: Source) -> Iterator[Path]:
    """Yields the absolute path of the file, or of a temporary decompressed copy."""
    if not source.compressed:
        yield source.path.resolve()
        return
    folder = Path(tempfile.mkdtemp(prefix="circspec-"))
    try:
        with (folder / "data").open("wb") as copy:
            copy.writelines(source.chunks())
        yield folder / "data"
    finally:
        shutil.rmtree(folder, ignore_errors=True)


class Cursor:
    """Reads exactly the bytes that are asked for. A size or offset past the file's end is an error."""

    def __init__(self, stream: IO[bytes], source: Source, kind: str) -> None:
        self.stream = stream
        self.size = stream.seek(0, io.SEEK_END)
        self.fault = damaged(source, kind)
        stream.seek(0)

    def take(self, count: int, at: int | None = None) -> bytes:
        at = self.stream.tell() if at is None else at
        self.require(at + count)
        self.stream.seek(at)
        return self.stream.read(count)

    def require(self, size: int) -> None:
        if size > self.size:
            raise self.fault


@contextmanager
def cursor_on(source: Source, kind: str) -> Iterator[Cursor]:
    with decompressed_path(source) as path, path.open("rb") as stream:
        yield Cursor(stream, source, kind)


@contextmanager
def library_errors(fault: CircspecError) -> Iterator[None]:
    """Raises `fault` for whatever a library raises, and hides what its C or Rust code prints."""
    with _silenced():
        try:
            yield
        except (CircspecError, KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError):
            raise
        except BaseException as cause:  # a Rust panic is not an Exception
            raise fault from cause


@contextmanager
def _silenced() -> Iterator[None]:
    # All threads share stderr, so one build among several would hide the others' messages.
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    try:
        saved = os.dup(_STDERR)
    except OSError:  # a process with no stderr
        yield
        return
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STDERR)
        yield
    finally:
        os.dup2(saved, _STDERR)
        os.close(saved)
