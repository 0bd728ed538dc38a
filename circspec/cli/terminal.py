"""Prints diagnostics, tables and help for the commands."""

import os
import sys
from collections.abc import Iterable, Sequence

import click

from circspec.diagnostics import CircspecError, Diagnostic, printable

_COLORS = {"error": "red", "warning": "yellow", "note": "cyan"}


def show(diagnostics: Iterable[Diagnostic]) -> None:
    """Prints diagnostics on stderr. Click removes the colours if that is not a terminal."""
    for diagnostic in diagnostics:
        word = f" {diagnostic.severity}:"
        click.echo(
            str(diagnostic).replace(word, click.style(word, _COLORS[diagnostic.severity], bold=True), 1), err=True
        )


def explain(fault: BaseException) -> tuple[Diagnostic, ...]:
    """Returns the diagnostics for any exception."""
    if isinstance(fault, CircspecError):
        return fault.diagnostics
    if isinstance(fault, MemoryError):
        return (Diagnostic("error", "out_of_memory", "out of memory", hint="filter or bin the data first"),)
    if isinstance(fault, OSError):
        return (Diagnostic("error", "system", str(fault)),)
    if os.environ.get("CIRCSPEC_DEBUG"):
        raise fault
    hint = "this is a bug in circspec; please run again with CIRCSPEC_DEBUG=1, and report the output"
    return (Diagnostic("error", "internal", f"{type(fault).__name__}: {fault}", hint=hint),)


def write_out(content: bytes) -> None:
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def example(*commands: str) -> str:
    """Returns the examples for the end of a command's help."""
    return "\b\nExample:\n" + "\n".join(f"  circspec {command}" for command in commands)
