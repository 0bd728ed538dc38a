"""Writes made-up files and reads them as a user's would be."""

import shutil
import subprocess

import pytest

from circspec.data.scope import inverted
from circspec.diagnostics import CircspecError, Log
from circspec.formats import read
from circspec.formats.table import LINK_COLUMNS, WEIGHT, Request


def saved(folder, content, name="data"):
    """A file with no telling name, so that its content must show its format."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def tabbed(text):
    """Indented lines with spaces, as lines with tabs."""
    return "".join("\t".join(line.split()) + "\n" for line in text.strip().split("\n"))


def table_of(path, shape="records", log=None, **options):
    return read(path, path.name, Request(shape, **options), Log() if log is None else log)


def fault_of(path, shape="records", **options):
    with pytest.raises(CircspecError) as caught:
        table_of(path, shape, **options)
    return caught.value.diagnostics[0]


def intervals(table, *more):
    return table.rows.select("chrom", "start", "end", *more).rows()


def links(table):
    """Both ends, and whether the compiler takes the link for inverted."""
    return table.rows.select(*LINK_COLUMNS, inverted(table.rows).alias("inverted")).rows()


def lengths(table):
    return [(each.name, each.end) for each in table.sequences]


def letters(table):
    joined = {}
    for name, offset, piece in table.bases():
        assert offset == len(joined.get(name, b""))
        joined[name] = joined.get(name, b"") + piece
    return {name: bases.decode() for name, bases in joined.items()}


def accounted(table):
    weight = table.rows[WEIGHT].sum() if WEIGHT in table.rows.columns else table.rows.height
    return weight + sum(table.skipped.values())


def output_of(tool, *arguments):
    if shutil.which(tool) is None:
        pytest.skip(f"{tool} is not installed")
    return subprocess.run([tool, *map(str, arguments)], capture_output=True, check=True).stdout
