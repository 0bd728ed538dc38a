"""The ways in which the name of one chromosome is spelled, such as chr1, 1, Chr01 and hs1."""

import re
from functools import cache
from typing import NamedTuple

from circspec.formats.table import Sequence
from circspec.genome.builtin import GENOMES

# Circos writes a species before the chromosome: hs1, mm1. More than two digits are the number of a scaffold or a gene.
_SPECIES = "hs|mm|rn|pt|cf|dm|dr|ce|sc|at|os|zm|sb|bt|gg|rm"
_LETTERS = "[ivx]+|[ymwz]|mt|mito|mitochondrion(?:_genome)?"
_WITH_SPECIES = re.compile(rf"({_SPECIES})[_ -]?(\d\d?[a-z]?|{_LETTERS})")
_PLAIN = re.compile(rf"((?:chromosome|chrom|chr)[_ -]?)?(\d+[a-z]?|{_LETTERS})")
_SERIAL_NUMBER = re.compile(r"0\d\d")
_PADDING = re.compile(r"^0+(?=\d)")


class Spelling(NamedTuple):
    """The parts of a name, in lower case."""

    core: str  # what all spellings of the chromosome have in common
    written: str  # the name without its prefix
    species: str | None = None
    has_chr: bool = False

    @property
    def is_serial_number(self) -> bool:
        """Whether it is a bare number such as 00001, which assemblers give to contigs."""
        return not self.has_chr and _SERIAL_NUMBER.match(self.written) is not None

    @property
    def may_be_scaffold(self) -> bool:
        """`sc` is short for scaffold far more often than for yeast, whose chromosomes have Roman numerals."""
        return self.species == "sc" and self.core[0].isdigit()

    def is_like(self, other: "Spelling") -> bool:
        """Whether two names differ in no more than a `chr` prefix and case."""
        return (self.written, self.species) == (other.written, other.species)


def spelling_of(name: str) -> Spelling:
    folded = name.casefold()
    if match := _PLAIN.fullmatch(folded):
        return Spelling(_core(match[2]), match[2], None, bool(match[1]))
    if match := _WITH_SPECIES.fullmatch(folded):
        return Spelling(_core(match[2]), match[2], match[1])
    rest = folded.removeprefix("chr")
    return Spelling(rest, rest, None, rest != folded)


def _core(written: str) -> str:
    return "m" if written.startswith(("mt", "mito")) else _PADDING.sub("", written)


def known_species(sequence: Sequence) -> str | None:
    """Returns the species of a built-in chromosome, or of a sequence that has the name and the length of one."""
    return sequence.species or _species_by_length().get((spelling_of(sequence.name).core, sequence.end))


@cache
def _species_by_length() -> dict[tuple[str, float], str]:
    found = {}
    for genome in GENOMES:
        for number, each in enumerate(genome.sequences, 1):
            found[spelling_of(each.name).core, each.end] = genome.species
            # Some karyotypes have numbers in place of Roman numerals.
            found[str(number), each.end] = genome.species
    return found
