"""Builds the table that every tree format gives."""

import re

import polars as pl
from msgspec import Struct

from circspec.diagnostics import Log, error
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import refuse_duplicate_names
from circspec.formats.table import LINE, WEIGHT, Request, Sequence, Table
from circspec.formats.text.number_formats import NUMBER

# IQ-TREE writes several tests as 87.5/100, the bootstrap last.
SUPPORT = rf"(?:(?:{NUMBER})?/)*({NUMBER})"
FIELDS = {"chrom": "the leaf's name", "start": "always 0", "end": "always 1", "name": "the node's name"}
_SCHEMA = {"name": pl.String, "parent": pl.Int64, "length": pl.Float64, "support": pl.Float64, "leaf": pl.Boolean}


class TreeNode(Struct):
    """A leaf or a fork of a tree, with the branch that leads to it."""

    parent: int | None  # its index in the list of nodes
    line: int
    name: str | None = None
    length: float | None = None
    support: float | None = None
    leaf: bool = True


def support_in(label: str) -> float | None:
    """Returns the support that the label of a fork states, if it does."""
    found = re.fullmatch(SUPPORT, label)
    return float(found[1]) if found else None


def warn_of_second_tree(source: Source, line: int, log: Log) -> None:
    message = "the file continues after its first tree, but only the first tree is read"
    log.warn("several_trees", message, source.place(line), "save the tree to draw in a separate file")


def tree_table(source: Source, request: Request, nodes: list[TreeNode], log: Log) -> Table:
    """Returns the nodes as a tree, and else the leaves. Parents must come before their children."""
    rows = pl.DataFrame({key: [getattr(node, key) for node in nodes] for key in _SCHEMA}, _SCHEMA).with_columns(
        pl.Series(LINE, [node.line for node in nodes], pl.UInt32)
    )
    # A leaf with a branch is surely meant, while two commas in a row may be a slip.
    is_unnamed = pl.col("leaf") & pl.col("name").is_null() & pl.col("length").is_not_null()
    if (unnamed := rows.filter(is_unnamed)).height:
        place = source.place(unnamed[LINE][0])
        log.count(
            "warning", "unnamed_leaf", "the tree has {} with no name", unnamed.height, "tip", place, "name every leaf"
        )
        rows = rows.with_columns(
            name=pl.when(is_unnamed).then(pl.format("unnamed {}", is_unnamed.cum_sum())).otherwise("name")
        )
    leaves = rows.filter("leaf").select(
        "name", "length", LINE, chrom="name", start=pl.lit(0, pl.Int64), end=pl.lit(1, pl.Int64)
    )
    if leaves["name"].has_nulls():
        place = source.place(leaves.filter(pl.col("name").is_null())[LINE][0])
        raise error("bad_data", "a leaf has no name", place, "name every leaf; in Newick, look for two commas in a row")
    if request.shape != "records":
        refuse_duplicate_names(source, leaves, "leaf")
    # A tree's records are its leaves.
    rows = rows.with_columns(pl.col("leaf").cast(pl.Int64).alias(WEIGHT))
    names = leaves["name"].to_list()
    taken = set(names)
    sequences = tuple(Sequence(name, 1, aliases=_other_spellings(name, taken)) for name in names)
    return Table(rows if request.shape == "tree" else leaves, sequences, nodes=rows)


def _other_spellings(name: str, taken: set[str]) -> tuple[str, ...]:
    """In a tree file, an underscore stands for a space. PAML marks a branch with `#1` after the name."""
    bare = re.sub(r" ?#\d+$", "", name)
    spellings = dict.fromkeys((bare.replace("_", " "), bare.replace(" ", "_")))
    return tuple(each for each in spellings if each not in taken)
