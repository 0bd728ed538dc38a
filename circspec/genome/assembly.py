"""All the sequences of a figure."""

from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.diagnostics import listing, nearest
from circspec.formats.table import KnownSectors, Sequence
from circspec.genome.names import Names
from circspec.spec.nodes import Node


class Origin(Struct, frozen=True):
    """The properties of an assembly that depend on where its sequences come from."""

    # What a position counts. `amounts` are sums of flows. With `nothing`, a sector is one item, such as a leaf.
    unit: Literal["bases", "unknown", "amounts", "nothing"]
    built_in: bool = False  # the lengths are those of a known genome
    inline: bool = False  # the labels are written in the spec, so they may have italics

    @property
    def counts_bases(self) -> bool:
        return self.unit == "bases"

    def reads_as_bases(self, farthest: float) -> bool:
        """Whether positions up to `farthest` are given in kb or Mb. Large ones of an unknown unit are mostly bases."""
        return self.counts_bases or (self.unit != "amounts" and farthest >= 10_000)

    @property
    def has_positions(self) -> bool:
        return self.unit != "nothing"


class Assembly(Struct, frozen=True, dict=True):
    """The sequences that rows may lie on, whether they are shown or not. Other code refers to each by its index."""

    sequences: tuple[Sequence, ...]
    origin: Origin
    table: pl.DataFrame | None = None  # the sector table, with a row for each sequence
    table_key: str | None = None  # its column of names
    tree: pl.DataFrame | None = None  # the nodes of the tree or the dendrograms whose leaves the sequences are
    ranks: Ints | None = None  # each sequence's place around the circle, if the data decides that
    backwards: frozenset[int] = frozenset()  # the sequences that untangling has reversed
    # Each sequence's genome, if untangling has turned those of one genome to follow another.
    sides: Ints | None = None

    @cached_property
    def names(self) -> Names:
        return Names(self.sequences)

    @cached_property
    def starts(self) -> Floats:
        return np.array([sequence.start for sequence in self.sequences], float)

    @cached_property
    def ends(self) -> Floats:
        return np.array([sequence.end for sequence in self.sequences], float)

    @cached_property
    def lengths(self) -> Floats:
        return self.ends - self.starts

    @cached_property
    def circular(self) -> Bools:
        return np.array([sequence.circular for sequence in self.sequences], bool)

    def as_evidence(self) -> KnownSectors:
        """What a reader needs in order to tell which column of a file has the names of sectors."""

        @lru_cache(maxsize=1 << 12)
        def length_of(name: str) -> float | None:
            return max((self.sequences[index].end for index in self.names.find(name)), default=None)

        fingerprint = hash(tuple((each.name, each.end, each.aliases) for each in self.sequences))
        only = self.sequences[0].name if len(self.sequences) == 1 else None
        return KnownSectors(length_of, fingerprint, any(each.group is not None for each in self.sequences), only)

    def select(self, pattern: str, node: Node) -> list[int]:
        """Returns the sequences that a name or a glob in the spec selects. It is an error if there are none."""
        if found := self.names.select(pattern):
            return found
        hint = self.name_hint(pattern)
        if ":" in pattern:
            hint = "write a region as chr1:1Mb-2Mb, in quotes if it contains commas"
        elif "-" in pattern and all(map(self.names.find, pattern.split("-", 1))):
            hint = "list the sectors, or write a glob such as 'chr[1-5]'"
        raise node.error("unknown_sector", f"no sector is named '{pattern}'", hint)

    def name_hint(self, name: str) -> str:
        names = [self.names.qualified(index) for index in range(min(len(self.sequences), 5000))]
        close = nearest(name, names, 0.5)
        return (f"did you mean '{close}'? The" if close else "the") + f" sectors are {listing(names)}"


NO_SEQUENCES = Assembly((), Origin("unknown"))  # for steps that run before there are sectors
