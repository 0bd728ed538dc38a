"""Guesses which built-in genome the data is on, by scoring the evidence, and says how certain the guess is."""

import math
import re
import statistics
from collections.abc import Sequence as Listed
from functools import cache

import polars as pl
from msgspec import Struct, field

from circspec.diagnostics import counted, listing
from circspec.formats.table import Sequence
from circspec.genome.builtin import GENOMES, Genome, find_genome, is_unplaced
from circspec.genome.names import Names
from circspec.tools.init.mentions import Mention

# Scores are log-likelihoods. With nothing else to go by, the assemblies that most people use come first.
_PRIORS = {"hg38": 0.0, "hg19": -0.4, "mm10": -1.5, "mm39": -1.8, "hg18": -3.0, "hs1": -3.0}
_RARE = -4.0
_SAME_LENGTH, _SAME_END, _OVERRUN, _MISFIT = 30.0, 5.0, -1.0, -10.0
_WHOLE_SET = 3.0  # rows on every chromosome, where a larger genome would leave some bare
_CLEAR_LEAD = 4.0
_MOST_NAMES = 3000
_SPREAD_ROWS = 20  # so many rows over much of a chromosome should come near its end
_READ = 1000  # bases by which an extended read or a peak may overrun an end
_DENSE_ROWS = 500
_WELL_FILLED, _FULL = 0.7, 0.97
_BY_CHANCE = 0.02
_MOSTLY = 0.8  # of the rows; with fewer, the others may be on a second genome
# A genome that lacks such a name is another genome. One that lacks a spike-in or a virus is not.
_CHROMOSOME = re.compile(r"(?i)(chr)?(\d{1,2}[a-z]?|[ivx]+|[ywz])")


class Guess(Struct, frozen=True):
    """The best built-in genome, or None, with the explanation for the user."""

    genome: Genome | None
    reason: str  # how sure the result is and why, or why no built-in genome is used
    doubtful: bool = False  # whether the evidence is so weak that the user should name the genome


class _Fit(Struct):
    """The evidence for and against one built-in genome."""

    genome: Genome
    score: float
    same_lengths: list[str] = field(default_factory=list)
    other_lengths: list[str] = field(default_factory=list)
    accessions: list[str] = field(default_factory=list)
    misfits: list[str] = field(default_factory=list)  # names that it lacks, or with rows past their end
    filled: list[float] = field(default_factory=list)  # the fraction of each well covered chromosome that rows reach
    dense: list[float] = field(default_factory=list)  # the same, of those with very many rows
    reached: list[float] = field(default_factory=list)  # the same, of every chromosome with rows
    sequences: int = 0  # that rows lie on
    known_fraction: float = 0  # of the rows

    @property
    def specified(self) -> bool:
        return len(self.same_lengths) > len(self.other_lengths) or bool(self.same_lengths and self.known_fraction > 0.5)

    @property
    def plausible(self) -> bool:
        """Returns whether the data can be on this genome. A small genome fits in a large one, but does not fill it."""
        mostly_empty = len(self.filled) >= 3 and statistics.median(self.filled) < _WELL_FILLED
        # It would be a rare chance that the rows of every chromosome lie near its start.
        count = len(self.reached)
        mostly_empty |= count >= 3 and max(self.reached) ** count < _BY_CHANCE and not self.accessions
        # Many rows over only the first part of a chromosome may be all over a small genome.
        mostly_empty |= 0 < len(self.dense) == len(self.filled) and max(self.filled) < 0.25 and not self.accessions
        # One sequence that does not fit is accepted if the others fill the genome to its ends.
        full = len(self.filled) >= 10 and statistics.median(self.filled) > _FULL
        tolerated = len(self.misfits) <= (1 if full else 0)
        return self.specified or (
            self.known_fraction > _MOSTLY and tolerated and not self.other_lengths and not mostly_empty
        )


def guess_genome(declared: Listed[Sequence], extents: pl.DataFrame, mentions: Listed[Mention] = ()) -> Guess:
    """Guesses from the sequences whose lengths are `declared`, from where rows lie, and from `mentions`."""
    fits = sorted((_fit(genome, declared, extents, mentions) for genome in GENOMES), key=lambda fit: -fit.score)
    named = {mention.assembly: mention for mention in sorted(mentions, key=lambda mention: mention.weight)}
    candidates = [
        fit
        for fit in fits
        if fit.plausible
        or (fit.genome.name in named and fit.known_fraction > 0.5 and not fit.other_lengths and not fit.misfits)
    ]
    if not candidates:
        return Guess(None, "no built-in genome fits")
    best = candidates[0]
    foreign = next((mention for mention in mentions if not mention.built_in), None)
    if foreign and not (best.specified or best.accessions or best.genome.name in named):
        return Guess(None, f"{foreign.where} says {foreign.assembly}, which is not built in")
    rivals = [fit for fit in candidates[1:] if not fit.misfits and len(fit.same_lengths) >= len(best.same_lengths)]
    return _explained(best, rivals, named.get(best.genome.name))


def _explained(best: _Fit, rivals: list[_Fit], mention: Mention | None) -> Guess:
    doubtful = False
    if best.specified:
        why = f"the specified length of {counted(len(best.same_lengths), 'chromosome')} matches"
        sure = "likely" if rivals or best.other_lengths else "certain"
    elif best.accessions and not rivals:
        sure, why = "certain", f"{best.accessions[0]} is one of its accessions"
    elif mention:
        sure, why = "likely", f"{mention.where} says so"
    else:
        clear = best.sequences >= 5 and not best.misfits and all(best.score - fit.score > _CLEAR_LEAD for fit in rivals)
        # Dense data that stops short of the ends may be from an assembly that is not built in.
        clear &= statistics.median(best.dense or [1]) > _FULL
        doubtful = not clear
        sure = "only a guess" if doubtful else "likely"
        why = f"names and positions on {counted(best.sequences, 'chromosome')} fit"
    faults = listing(dict.fromkeys(best.other_lengths + best.misfits), 3)
    others = listing((fit.genome.name for fit in rivals), 7) or "no other built-in genome"
    if faults:
        why += f", but not all data on {faults} fits"
    return Guess(best.genome, f"{sure}: {why}. Also fits: {others}", doubtful)


def _fit(genome: Genome, declared: Listed[Sequence], extents: pl.DataFrame, mentions: Listed[Mention]) -> _Fit:
    names = _names_of(genome.name)
    reported = max((mention.weight for mention in mentions if mention.assembly == genome.name), default=0)
    fit = _Fit(genome, _PRIORS.get(genome.name, _RARE) + reported)
    lengths = dict.fromkeys((each.name, each.end) for each in declared[:_MOST_NAMES])
    for name, length in lengths:
        # Assemblies come with either of two mitochondria, so those decide nothing unless there is no other sequence.
        if (known := _only(names, name)) and (known.primary or (len(lengths) == 1 and known.end != length)):
            (fit.same_lengths if known.end == length else fit.other_lengths).append(name)
    fit.score += _SAME_LENGTH * (len(fit.same_lengths) - len(fit.other_lengths))
    on_known = total = 0
    for name, low, last, high, rows in (
        extents.sort("rows", descending=True, maintain_order=True).head(_MOST_NAMES).iter_rows()
    ):
        if known := _only(names, name):
            on_known += rows
            _weigh(fit, known, name, (low, last, high), rows)
        elif is_unplaced(name):
            continue
        elif _CHROMOSOME.fullmatch(name):
            fit.misfits.append(name)
        total += rows
    fit.known_fraction = on_known / max(total, 1)
    fit.score += _MISFIT * len(fit.misfits)
    if fit.sequences >= sum(each.primary for each in genome.sequences):
        fit.score += _WHOLE_SET
    return fit


@cache
def _names_of(genome: str) -> Names:
    return Names(find_genome(genome).sequences)


def _weigh(fit: _Fit, known: Sequence, name: str, extent: tuple[float, float, float], rows: int) -> None:
    low, last, high = extent
    fit.sequences += 1
    if not known.primary:
        if last > known.end * 1.01:
            fit.misfits.append(name)
        return
    if name in known.aliases and "." in name:
        fit.accessions.append(name)
    if last >= known.end or (high > known.end + _READ and not _is_round(high - last)):
        fit.misfits.append(name)
        return
    spread = rows >= _SPREAD_ROWS and high - low > high / 2
    fit.reached.append(min(high / known.end, 1))
    if spread:
        fit.filled.append(high / known.end)
    if rows >= _DENSE_ROWS:
        fit.dense.append(high / known.end)
    if high >= known.end:
        fit.score += _SAME_END if high == known.end else _OVERRUN
    # Rows that are spread out would rarely all stop short, unless they are of one region.
    shortfall = math.log(min(max(high, 1) / known.end, 1))
    fit.score += max(5 * shortfall, shortfall - 1) if spread else shortfall / 4


def _is_round(size: float) -> bool:
    """Returns whether a size looks like that of a bin, counted from 0 or 1. The last bin may pass the end."""
    return any(float(f"{each:.2g}") == each or math.log2(each).is_integer() for each in (size, size + 1))


def _only(names: Names, name: str) -> Sequence | None:
    found = names.find(name)
    return names.sequences[found[0]] if len(found) == 1 else None
