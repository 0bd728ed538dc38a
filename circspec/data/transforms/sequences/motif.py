"""The sites of restriction enzymes and of patterns."""

from collections import defaultdict
from functools import cache
from typing import Annotated, Any, NamedTuple

import numpy as np
import polars as pl
from msgspec import Meta
from numpy.typing import NDArray

from circspec.common.arrays import Ints, has_row
from circspec.data.ledger import SEQ
from circspec.data.transforms.base import MAX_MADE_ROWS, DataContext, Transform
from circspec.data.transforms.sequences.reading import bases_of, features_of
from circspec.diagnostics import BadValueError, listing, nearest
from circspec.spec.option_types import Count, Text, as_list, doc

LONGEST_PATTERN = 200
MAX_SEARCHED = 30_000_000_000  # bases, counted once for each enzyme or pattern
# Enzymes that cloning sites usually offer. No two have the same site.
COMMON = """
AatII AflII AgeI ApaI ApaLI AscI AvrII BamHI BbsI BclI BglII BsaI BsiWI BsmBI BspEI BsrGI BssHII BstBI BstEII ClaI
DraI EagI EcoRI EcoRV FseI HindIII HpaI KpnI MfeI MluI NarI NcoI NdeI NheI NotI NruI NsiI PacI PmeI PmlI PstI PvuI
PvuII SacI SacII SalI SapI SbfI ScaI SfiI SmaI SnaBI SpeI SphI SspI StuI SwaI XbaI XhoI XmnI
"""
# A bit for each base that a letter allows: 1 is A, 2 is C, 4 is G and 8 is T.
_BITS = {letter: bits for bits, letter in enumerate("ACMGRSVTWYHKDBN", 1)} | {"U": 8}
# In a sequence, an unknown base matches nothing.
_CODES = bytes(_BITS[chr(code).upper()] if chr(code) in "ACGTUacgtu" else 0 for code in range(256))
_ALL = 15

Codes = NDArray[np.uint8]


class _Pattern(NamedTuple):
    """One strand of a site."""

    name: str
    site: str
    bits: tuple[int, ...]
    strand: str | None  # None for a palindrome
    cut: int | None  # the bases from its start to where the top strand is cut


class Motif(Transform, frozen=True):
    """Finds the sites of enzymes or patterns in a sequence, on both strands and over the origin."""

    motif: Annotated[
        Text | Annotated[list[Text], Meta(min_length=1, max_length=1000)],
        doc("Names of restriction enzymes, patterns in IUPAC letters, or `common` for the usual cloning enzymes."),
    ]
    max_count: Annotated[
        Count | None, doc("The most sites that an enzyme or a pattern may have in a sequence. 1 keeps single cutters.")
    ] = None

    reads = "bases"
    gives = "intervals"

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        listed = (name for each in as_list(self.motif) for name in (COMMON.split() if each == "common" else [each]))
        patterns = list(dict.fromkeys(pattern for name in listed for pattern in _patterns(name)))
        sequences = [context.assembly.sequences[seq] for seq in rows[SEQ]]
        _check_work(len({pattern.name for pattern in patterns}), int(sum(each.end for each in sequences)))
        searches: dict[int, _Search] = {}
        for row, offset, letters in bases_of(rows, context):
            searches.setdefault(row, _Search(patterns, self.max_count)).see(offset, letters)
            _check_count(searches[row].count)
        frames = [_Search(patterns, None).sites(0, False)]
        for row, search in searches.items():
            frames.append(search.sites(row, sequences[row].circular))
        _check_count(sum(search.count for search in searches.values()))
        found = pl.concat(frames).sort("row", "start", "name", "strand")
        if found.is_empty() and rows.height and context.part is None:
            few = f", or more than {self.max_count}," if self.max_count else ""
            message = f"there are no sites{few} of {listing(as_list(self.motif))}"
            context.ledger.log.note("no_site", message, context.node.place)
        context.ledger.count(rows.filter(~has_row(found["row"].to_numpy(), rows.height)), "no_site")
        return features_of(rows, found)


def _check_work(patterns: int, bases: int) -> None:
    if patterns > (most := max(1, MAX_SEARCHED // max(bases, 1))):
        message = f"there are {patterns:,} patterns, but the limit for {bases:,} bases is {most:,}"
        raise BadValueError(message, "search for fewer patterns, or in a shorter sequence")


def _check_count(count: int) -> None:
    if count > MAX_MADE_ROWS:
        message = f"there are more than {MAX_MADE_ROWS:,} sites, which is the limit"
        raise BadValueError(message, "use longer patterns, or set 'max_count'")


@cache
def _enzymes() -> dict[str, tuple[str, str, int | None, int | None]]:
    """Returns the name, the site and the two cuts of each enzyme in REBASE, by its name in lower case."""
    from Bio.Restriction.Restriction_Dictionary import rest_dict

    known: dict[str, Any] = rest_dict
    return {name.lower(): (name, own["site"], own["fst5"], own["fst3"]) for name, own in known.items()}


def _patterns(text: str) -> list[_Pattern]:
    is_pattern = text.isupper() and set(text) <= _BITS.keys()
    name, site, top, bottom = (None if is_pattern else _enzymes().get(text.lower())) or (text, text.upper(), None, None)
    if not site or not set(site) <= _BITS.keys():
        close = nearest(text, [name for name, *_ in _enzymes().values()], 0.7)
        hint = f"did you mean '{close}'?" if close else "a pattern has only IUPAC letters, such as GGNCC"
        raise BadValueError(f"'{text[:60]}' is neither an enzyme nor a pattern", hint)
    if len(site) > LONGEST_PATTERN:
        raise BadValueError(f"a pattern has {len(site):,} letters, but the limit is {LONGEST_PATTERN}", "shorten it")
    bits = tuple(_BITS[letter] for letter in site)
    # Reversing the four bits complements a letter.
    opposite = tuple(int(f"{own:04b}"[::-1], 2) for own in reversed(bits))
    if opposite == bits:
        return [_Pattern(name, site, bits, None, top)]
    return [
        _Pattern(name, site, bits, "+", top),
        _Pattern(name, site, opposite, "-", None if bottom is None else -bottom),
    ]


def _starts(codes: Codes, bits: tuple[int, ...]) -> Ints:
    """The first letters are tested at every position, and the others only where those match."""
    count = len(codes) - len(bits) + 1
    order = sorted((at for at, own in enumerate(bits) if own != _ALL), key=lambda at: bits[at].bit_count())
    matches = np.ones(max(count, 0), bool)
    for at in order[:4] if count > 0 else ():
        matches &= (codes[at : at + count] & bits[at]) > 0
    starts = np.flatnonzero(matches)
    for at in order[4:]:
        starts = starts[(codes[starts + at] & bits[at]) > 0]
    return starts


class _Search:
    """The sites in one sequence, which is seen a part at a time."""

    def __init__(self, patterns: list[_Pattern], most: int | None) -> None:
        self.most = most
        self.found: dict[_Pattern, list[Ints]] = {pattern: [] for pattern in patterns}
        self.counts: dict[str, int] = defaultdict(int)
        self.head = self.tail = np.zeros(0, np.uint8)
        self.length = 0

    @property
    def count(self) -> int:
        return sum(self.counts[name] for name in {pattern.name for pattern in self.found})

    def see(self, offset: int, letters: bytes) -> None:
        codes = np.frombuffer(letters.translate(_CODES), np.uint8)
        self.head, self.length = np.append(self.head, codes[: LONGEST_PATTERN - len(self.head)]), offset + len(codes)
        self._search(offset, codes, offset + len(codes))

    def _search(self, offset: int, codes: Codes, before: int) -> None:
        """Adds the sites that end in these codes and start `before` a position."""
        joined, first = np.append(self.tail, codes), offset - len(self.tail)
        for pattern, found in self.found.items():
            starts = first + _starts(joined, pattern.bits)
            found.append(starts[(starts + len(pattern.bits) > offset) & (starts < before)])
            self.counts[pattern.name] += len(found[-1])
        self.found = {own: found for own, found in self.found.items() if self.counts[own.name] <= (self.most or np.inf)}
        self.tail = joined[-LONGEST_PATTERN:].copy()

    def sites(self, row: int, is_circular: bool) -> pl.DataFrame:
        if is_circular:
            self._search(self.length, self.head, self.length)
        patterns = list(self.found)
        starts = [np.concatenate([np.zeros(0, np.int64), *found]) for found in self.found.values()]
        schema = {"name": pl.String, "site": pl.String, "strand": pl.String, "size": pl.Int64, "cut": pl.Int64}
        listed = [(own.name, own.site, own.strand, len(own.bits), own.cut) for own in patterns]
        kinds = pl.DataFrame(listed, schema, orient="row")[np.repeat(np.arange(len(starts)), list(map(len, starts)))]
        start = pl.Series("start", np.concatenate([np.zeros(0, np.int64), *starts]))
        cut = pl.col("cut") + start
        cut = (cut - 1) % self.length + 1 if is_circular else pl.when(cut.is_between(1, self.length - 1)).then(cut)
        return kinds.with_columns(
            start, row=pl.lit(row, pl.Int64), end=start + pl.col("size"), cut=cut, count=pl.len().over("name")
        ).drop("size")
