"""Finds the sequence that a name means: by exact match first, then through aliases."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from collections.abc import Sequence as Listed
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Literal, NamedTuple

from circspec.formats.table import Sequence
from circspec.genome.builtin import GENOMES
from circspec.genome.spellings import Spelling, known_species, spelling_of

_VERSIONED = re.compile(r"([^A-Za-z]*[A-Za-z].*\d{3})\.\d+")
_REFSEQ = re.compile(r"(NC_|NT_|CM|CP|BK|AE)\d+(\.\d+)?")
# NCBI's tools wrap a name in that of its database: ref|NC_000913.3|, gi|123|gb|X.1|, lcl|x, gnl|db|x.
# What follows BL_ORD_ID is a row number in a BLAST database, not a name.
_WRAPPED = re.compile(
    r"(?:gi\|\d+\|)?(?:ref|gb|emb|dbj|tp[gde]|gpp|sp|tr|lcl|ENA\|[^|]+|gnl\|(?!BL_ORD_ID)[^|]+)\|([^|]+)(?:\|[^|]*)?"
)
# PLINK's codes for human chromosomes, which FACETS, GISTIC and others share. Some mean the pseudo-autosomal part of X.
_PSEUDOAUTOSOMAL = ("25", "xy", "par1", "par2")
_HUMAN_CODES = {"23": "X", "24": "Y", "26": "M"} | dict.fromkeys(_PSEUDOAUTOSOMAL, "X")
LAST_HUMAN_CODE = 26
_HUMAN_CORES = {*map(str, range(1, 23)), "x"}

Basis = Literal["stated", "prefix", "version", "spelling", "species", "code"]
"""What a match rests on.

stated    the name or an alias; or an accession or a species prefix, on a chromosome that is known to have it
prefix    a `chr` prefix or case
version   an accession's version, on one side only
spelling  leading zeros, or M and MT
species   a species prefix, on one side only
code      a number for a human sex chromosome or mitochondrion
"""
_BASES: tuple[Basis, ...] = ("stated", "prefix", "version", "spelling", "species", "code")


class Match(NamedTuple):
    """The sequences that a name fits best."""

    found: list[int]
    basis: Basis = "stated"

    @property
    def is_guess(self) -> bool:
        return self.basis in ("spelling", "species", "code")


def plain_name(name: str) -> str:
    """Returns a group's name without the asterisks that make it italic."""
    return name.replace("*", "")


def accession_of(name: str) -> str | None:
    """Returns the name without its version, if it has one."""
    match = _VERSIONED.fullmatch(name)
    return match[1] if match else None


class _Indexes(NamedTuple):
    """Sequence indexes by alias, by the common part of a name, and by accession without its version."""

    aliases: dict[str, list[int]]
    cores: dict[str, list[tuple[int, Spelling]]]
    unversioned: dict[str, list[int]]


def unwrapped(name: str) -> str:
    """Returns the accession in a name such as `gi|123|gb|X.1|`, and any other name as it is."""
    return match[1] if (match := _WRAPPED.fullmatch(name)) else name


def _indexes_of(sequences: Listed[Sequence]) -> _Indexes:
    pairs = [(name, index) for index, each in enumerate(sequences) for name in (each.name, *each.aliases)]
    pairs += [(match[1], index) for name, index in pairs if (match := _WRAPPED.fullmatch(name))]
    cores = defaultdict(list)
    for name, index in pairs:
        spelling = spelling_of(name)
        cores[spelling.core].append((index, spelling))
    return _Indexes(
        _index(pairs),
        dict(cores),
        _index((accession, index) for name, index in pairs if (accession := accession_of(name))),
    )


class Names:
    """Looks up sequences by name, alias, group or glob."""

    def __init__(self, sequences: Listed[Sequence]) -> None:
        self.sequences = sequences
        self._exact = _index((sequence.name, index) for index, sequence in enumerate(sequences))
        self.groups = list(dict.fromkeys(plain_name(each.group) for each in sequences if each.group is not None))

    def find(self, name: str, group: str | None = None) -> list[int]:
        """Returns the sequences that match a name best. Several match if groups reuse it or an alias is ambiguous."""
        return self.match(name, group).found

    def match(self, name: str, group: str | None = None) -> Match:
        """Works like `find`, and also says what the match rests on."""
        for tier in self._tiers(name):
            if fits := [(index, basis) for index, basis in tier if group is None or self._is_in(index, group)]:
                found = list(dict.fromkeys(index for index, _ in fits))
                return Match(found, min((basis for _, basis in fits), key=_BASES.index))
        prefix, _, rest = plain_name(name).partition("/")
        return self.match(rest, prefix) if rest and prefix in self.groups else Match([])

    def means_part_of_x(self, name: str) -> bool:
        """Whether the name matches X only as a code for its pseudo-autosomal part."""
        return spelling_of(name).core in _PSEUDOAUTOSOMAL and self.match(name).basis == "code"

    def select(self, pattern: str) -> list[int]:
        """Returns the sequences that a name, a group's name or a glob selects."""
        if (found := self.find(pattern)) and not self.means_part_of_x(pattern):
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

    def _tiers(self, name: str) -> Iterator[Iterable[tuple[int, Basis]]]:
        """Yields the sequences that a name could mean, with the closest matches first."""
        yield ((index, "stated") for index in self._exact.get(name, ()))
        yield ((index, "stated") for index in self._indexes.aliases.get(name, ()))
        spelling = spelling_of(name)
        yield self._by_spelling(spelling)
        # Two versions of an accession are two sequences, so a version is dropped on one side only.
        if accession := accession_of(name):
            yield ((index, "version") for index, _ in self._indexes.cores.get(accession.casefold(), ()))
        yield ((index, "version") for index in self._indexes.unversioned.get(name, ()))
        if _REFSEQ.fullmatch(name):
            yield ((index, "stated") for index in self._by_accession(name))
        if wrapped := _WRAPPED.fullmatch(name):
            yield from self._tiers(wrapped[1])
        if spelling.core in _HUMAN_CODES and spelling.species in (None, "hs") and not spelling.is_serial_number:
            yield ((index, "code") for index in self._human(_HUMAN_CODES[spelling.core]))

    def _by_spelling(self, spelling: Spelling) -> Iterator[tuple[int, Basis]]:
        for index, own in self._indexes.cores.get(spelling.core, ()):
            if basis := _basis(spelling, own, self.sequences[index]):
                yield index, basis

    def _human(self, letter: str) -> list[int]:
        """Returns the human X, Y or M of each group."""
        found = [index for index, _ in self._by_spelling(spelling_of(letter)) if self._is_human(index)]
        # hg19 has both chrM and chrMT.
        groups = {self.sequences[index].group for index in found if self.sequences[index].name == "chrM"}
        return [i for i in found if self.sequences[i].name == "chrM" or self.sequences[i].group not in groups]

    def _is_human(self, index: int) -> bool:
        """A karyotype is taken for human if it has 1 to 22 and X, and no 23."""
        sequence = self.sequences[index]
        if species := sequence.species or spelling_of(sequence.name).species:
            return species == "hs"
        in_group = [each for each in self.sequences if each.group == sequence.group]
        # The groups may be several genomes, or parts of one.
        for genome in (in_group, self.sequences if len(self._exact) == len(self.sequences) else ()):
            cores = {spelling.core for each in genome if (spelling := spelling_of(each.name)).species is None}
            if cores >= _HUMAN_CORES and "23" not in cores:
                return True
        return known_species(sequence) == "hs"

    @cached_property
    def _indexes(self) -> _Indexes:
        return _indexes_of(self.sequences)

    def _by_accession(self, name: str) -> Iterator[int]:
        """A karyotype file has no accessions, so this uses the built-in chromosome of the same name and length."""
        for known, length in self._accessions.get(name, ()):
            alike = self._indexes.cores.get(spelling_of(known).core, ())
            yield from (index for index, _ in alike if self.sequences[index].end == length)

    @cached_property
    def _accessions(self) -> dict[str, list[tuple[str, float]]]:
        found = defaultdict(list)
        for each in (sequence for genome in GENOMES for sequence in genome.sequences):
            for alias in each.aliases:
                for spelling in {alias, alias.partition(".")[0]}:
                    found[spelling].append((each.name, each.end))
        return found


def _basis(name: Spelling, own: Spelling, sequence: Sequence) -> Basis | None:
    """Compares a name with a sequence's own name or alias that has the same core. None means that they do not match."""
    if name.is_like(own):
        return "prefix"
    if name.is_serial_number or own.is_serial_number:
        named = (name, own, spelling_of(sequence.name))
        return None if any(each.has_chr or each.species for each in named) else "spelling"
    if name.species == own.species:
        return "spelling"
    if name.species and own.species:  # mm1 is never hs1, though each may be chr1
        return None
    known = known_species(sequence)
    if known and known == (name.species or own.species):
        return "stated"
    if name.species and (known or spelling_of(sequence.name).species not in (None, name.species)):
        return None
    return None if name.may_be_scaffold or own.may_be_scaffold else "species"


def _index(pairs: Iterable[tuple[str, int]]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for key, index in pairs:
        found[key].append(index)
    return dict(found)
