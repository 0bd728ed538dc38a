"""Matches the names in one file to sequences. A file's other names can show that a loose match is wrong."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from circspec.genome.names import LAST_HUMAN_CODE, Match, Names, accession_of
from circspec.genome.spellings import spelling_of


class Matches(NamedTuple):
    """The sequences that each name of a file may mean, and the names whose match is a guess."""

    found: dict[str, list[int]]
    guessed: list[str]


def match_names(
    used: Iterable[str], names: Names, group: str | None, own_aliases: Mapping[str, tuple[str, ...]]
) -> Matches:
    """`own_aliases` has the other names that the file itself gives its sequences."""
    matches = {}
    for name in used:
        tries = (names.match(alias, group) for alias in (name, *own_aliases.get(name, ())))
        matches[name] = next((match for match in tries if match.found), Match([]))
    if all(match.basis == "stated" for match in matches.values()):
        return Matches({name: match.found for name, match in matches.items()}, [])
    for name in _ruled_out(matches):
        matches[name] = Match([])
    guessed = [
        name
        for rivals in _by_sequence(matches).values()
        for name in rivals
        # Two spellings in one file may be two sequences, as chr1 and a scaffold named 1 are.
        if matches[name].is_guess or (len(rivals) > 1 and matches[name].basis != "stated")
    ]
    return Matches({name: match.found for name, match in matches.items()}, guessed)


def _by_sequence(matches: Mapping[str, Match]) -> dict[int, list[str]]:
    found = defaultdict(list)
    for name, match in matches.items():
        if len(match.found) == 1:
            found[match.found[0]].append(name)
    return found


def _ruled_out(matches: Mapping[str, Match]) -> set[str]:
    """Returns the names whose match the file's other names contradict."""
    spellings = {name: spelling_of(name) for name in matches}
    # With hs1 and mm1 in one file, neither can be taken for a plain chr1.
    has_two_species = len({each.species for each in spellings.values() if not each.may_be_scaffold} - {None}) > 1
    has_plain_names = any(match.found and spellings[name].species is None for name, match in matches.items())
    # A file that numbers more chromosomes than a human has does not mean X by 23.
    has_higher_numbers = any(
        len(each.core) == 2 and each.core.isdecimal() and int(each.core) > LAST_HUMAN_CODE and each.species is None
        for each in spellings.values()
    )
    wrong = set()
    for name, match in matches.items():
        species = spellings[name].species
        # Beside Chr01, os2 is of another genome. But `hs` is copied from Circos's examples into all kinds of data.
        is_foreign = species is not None and (has_two_species or (has_plain_names and species != "hs"))
        if (match.basis == "species" and is_foreign) or (match.basis == "code" and has_higher_numbers):
            wrong.add(name)
    for rivals in _by_sequence(matches).values():
        if len(rivals) == 1:
            continue
        if any(matches[name].basis != "species" for name in rivals):
            wrong.update(name for name in rivals if matches[name].basis == "species")
        # Two versions of an accession, or two pieces of a contig, are two sequences.
        versions = [name for name in rivals if matches[name].basis == "version" and accession_of(name)]
        wrong.update(versions if len(versions) > 1 else ())
    return wrong
