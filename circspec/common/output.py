"""Writes a file atomically, so that it is either complete or unchanged."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from circspec.diagnostics import Place, error


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise error(
                    "output_is_input",
                    "this file is also an input of the build",
                    Place(str(path)),
                    "choose another output",
                )


def write_atomically(path: Path, content: bytes) -> None:
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a pipe or a device, which cannot be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as fault:
        hint = "check that the folder is writable and the disk has room; any old file is untouched"
        reason = getattr(fault, "strerror", None) or fault
        raise error("cannot_write", f"cannot write the file: {reason}", Place(str(path)), hint) from None


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".circspec-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
