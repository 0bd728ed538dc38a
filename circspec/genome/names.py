"""Finds the sequence that a name means: by exact match first, then through aliases."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from collections.abc import Sequence as Listed
from fnmatch import fnmatchcase
from functools import cached_property
from typing import NamedTuple

from circspec.formats.table import Sequence
from circspec.genome.builtin import GENOMES

# Circos writes a species before the chromosome: hs1, mm1.
_SPECIES = "hs|mm|rn|pt|cf|dm|dr|ce|sc|at|os|zm|sb|bt|gg|rm"
_SPELLING = re.compile(rf"(?:chromosome|chrom|chr|({_SPECIES}))?[_ -]?0*(\d+[a-z]?|[ivx]+|[ymwz]|mt|mito)")
_VERSIONED = re.compile(r"(.*[A-Za-z].*\d{3})\.\d+")
_REFSEQ = re.compile(r"(NC_|NT_|CM|CP|BK|AE)\d+(\.\d+)?")
# NCBI's tools wrap a name in that of its database: ref|NC_000913.3|, gi|123|gb|X.1|, lcl|x, gnl|db|x.
# What follows BL_ORD_ID is a row number in a BLAST database, not a name.
_WRAPPED = re.compile(
    r"(?:gi\|\d+\|)?(?:ref|gb|emb|dbj|tp[gde]|gpp|sp|tr|lcl|ENA\|[^|]+|gnl\|(?!BL_ORD_ID)[^|]+)\|([^|]+)(?:\|[^|]*)?"
)


def plain_name(name: str) -> str:
    """Returns a group's name without the asterisks that make it italic."""
    return name.replace("*", "")


def species_of(name: str) -> str | None:
    return _spelling(name)[0]


def _spelling(name: str) -> tuple[str | None, str]:
    """Returns the species in a name, if any, and the part that all spellings of the chromosome have in common."""
    folded = name.casefold()
    if match := _SPELLING.fullmatch(folded):
        return match[1], "m" if match[2] in ("mt", "mito") else match[2]
    return None, folded.removeprefix("chr")


class _Indexes(NamedTuple):
    """Sequence indexes by alias, by the common part of a name, and by accession without its version."""

    aliases: dict[str, list[int]]
    cores: dict[str, list[int]]
    unversioned: dict[str, list[int]]


def _indexes_of(sequences: Listed[Sequence]) -> _Indexes:
    pairs = [(name, index) for index, each in enumerate(sequences) for name in (each.name, *each.aliases)]
    pairs += [(match[1], index) for name, index in pairs if (match := _WRAPPED.fullmatch(name))]
    return _Indexes(
        _index(pairs),
        _index((_spelling(name)[1], index) for name, index in pairs),
        _index((match[1], index) for name, index in pairs if (match := _VERSIONED.fullmatch(name))),
    )


class Names:
    """Looks up sequences by name, alias, group or glob."""

    def __init__(self, sequences: Listed[Sequence]) -> None:
        self.sequences = sequences
        self._exact = _index((sequence.name, index) for index, sequence in enumerate(sequences))
        self.groups = list(dict.fromkeys(plain_name(each.group) for each in sequences if each.group is not None))

    def find(self, name: str, group: str | None = None) -> list[int]:
        """Returns the sequences that match a name best. Several match if groups reuse it or an alias is ambiguous."""
        for tier in self._tiers(name):
            if found := [index for index in dict.fromkeys(tier) if group is None or self._is_in(index, group)]:
                return found
        prefix, _, rest = plain_name(name).partition("/")
        return self.find(rest, prefix) if rest and prefix in self.groups else []

    def select(self, pattern: str) -> list[int]:
        """Returns the sequences that a name, a group's name or a glob selects."""
        if found := self.find(pattern):
            return found
        in_group = plain_name(pattern) in self.groups
        return [
            index
            for index, each in enumerate(self.sequences)
            if (self._is_in(index, pattern) if in_group else self._matches(each, pattern))
            and (each.primary or not (in_group or pattern.endswith("*")))
        ]

    def qualified(self, index: int) -> str:
        """Returns the shortest name that means only this sequence."""
        sequence = self.sequences[index]
        shared = len(self._exact[sequence.name]) > 1 and sequence.group is not None
        return f"{plain_name(sequence.group or '')}/{sequence.name}" if shared else sequence.name

    def _matches(self, sequence: Sequence, pattern: str) -> bool:
        return fnmatchcase(sequence.name, pattern) or (
            "/" in pattern and fnmatchcase(f"{plain_name(sequence.group or '')}/{sequence.name}", pattern)
        )

    def _is_in(self, index: int, group: str) -> bool:
        return plain_name(self.sequences[index].group or "") == plain_name(group)

    def _tiers(self, name: str) -> Iterator[Iterable[int]]:
        yield self._exact.get(name, ())
        yield self._indexes.aliases.get(name, ())
        species, core = _spelling(name)
        # mm1 is never hs1, though each may be chr1.
        yield (
            index
            for index in self._indexes.cores.get(core, ())
            if species is None or self._species(index) in (species, None)
        )
        # Two versions of an accession are two sequences, so a version is dropped on one side only.
        if versioned := _VERSIONED.fullmatch(name):
            yield self._indexes.cores.get(versioned[1].casefold(), ())
        yield self._indexes.unversioned.get(name, ())
        if _REFSEQ.fullmatch(name):
            yield self._by_accession(name)
        if wrapped := _WRAPPED.fullmatch(name):
            yield from self._tiers(wrapped[1])

    def _species(self, index: int) -> str | None:
        return self.sequences[index].species or species_of(self.sequences[index].name)

    @cached_property
    def _indexes(self) -> _Indexes:
        return _indexes_of(self.sequences)

    def _by_accession(self, name: str) -> Iterator[int]:
        """A karyotype file has no accessions, so this uses the built-in chromosome of the same name and length."""
        for known, length in self._accessions.get(name, ()):
            yield from (i for i in self._indexes.cores.get(_spelling(known)[1], ()) if self.sequences[i].end == length)

    @cached_property
    def _accessions(self) -> dict[str, list[tuple[str, float]]]:
        found = defaultdict(list)
        for each in (sequence for genome in GENOMES for sequence in genome.sequences):
            for alias in each.aliases:
                for spelling in {alias, alias.partition(".")[0]}:
                    found[spelling].append((each.name, each.end))
        return found


def _index(pairs: Iterable[tuple[str, int]]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for key, index in pairs:
        found[key].append(index)
    return dict(found)
