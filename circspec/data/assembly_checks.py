"""Finds the signs that a file is on another assembly than the figure."""

from functools import cache, lru_cache

import numpy as np
import polars as pl

from circspec.data.ledger import SEQ, Ledger, ends_of
from circspec.genome.assembly import Assembly
from circspec.genome.builtin import GENOMES, find_genome, genome_of_build
from circspec.genome.names import Names
from circspec.genome.sources import ALIGNED_GROUPS, groups_of, is_on
from circspec.inputs.files import Input
from circspec.spec.option_types import number_text


@cache
def _names_in(genome: str) -> Names:
    """The result is cached, because every layer that overruns a sector tests its rows on each built-in genome."""
    return Names(find_genome(genome).sequences)


@lru_cache(maxsize=1 << 12)
def _length_in(genome: str, name: str) -> float:
    return max((find_genome(genome).sequences[index].end for index in _names_in(genome).find(name)), default=0)


def assembly_hint(rows: pl.DataFrame, assembly: Assembly) -> str:
    """Returns a hint that names the built-in genomes in which every row would fit."""
    reach: dict[str, float] = {}
    for end in ends_of(rows):
        highest = np.full(len(assembly.sequences), -np.inf)
        for edge in ("start", "end"):
            np.maximum.at(highest, rows[SEQ + end].to_numpy(), rows[edge + end].to_numpy())
        for seq in np.flatnonzero(highest > -np.inf).tolist():
            name = assembly.sequences[seq].name
            reach[name] = max(highest[seq], reach.get(name, 0))
    species = {sequence.species for sequence in assembly.sequences}
    fits = []
    for genome in GENOMES if assembly.origin.counts_bases and len(reach) < 100 else ():
        if genome.species not in species and None not in species:
            continue
        lengths = {name: _length_in(genome.name, name) for name in reach}
        # Any small genome fits inside a large one, so the data must also come near some chromosome's end.
        plausible = genome.species in species or any(reach[name] > 0.9 * lengths[name] for name in reach)
        if plausible and all(reach[name] <= lengths[name] for name in reach):
            fits.append(genome.name)
    if fits:
        return f"the assembly may be wrong: every row fits {' and '.join(fits)}"
    if assembly.origin.built_in:
        return "the assembly may be wrong, unless these rows are the last bins of their sequences"
    return (
        "unless these rows are last bins, the assembly may be wrong; "
        "if rows cross the origin, set 'circular: true' in 'ideograms'"
    )


def check_declared_lengths(each: Input, assembly: Assembly, ledger: Ledger) -> None:
    """Warns if a header gives a chromosome another length, which means another assembly even if every row fits."""
    if not assembly.origin.built_in:
        return
    for declared in each.table.sequences[:200]:
        groups = [
            group
            for end, group in zip(ALIGNED_GROUPS, groups_of(each, assembly), strict=True)
            if is_on(declared, end, each.table)
        ]
        found = [assembly.sequences[index] for group in groups for index in assembly.names.find(declared.name, group)]
        if found and all(sequence.primary and abs(sequence.end - declared.end) > 1 for sequence in found):
            named = (g.name for g in GENOMES if any(sequence.end == declared.end for sequence in g.sequences))
            match = next(named, None)
            ledger.log.warn(
                "other_assembly",
                f"the file gives {declared.name} a length of {number_text(declared.end)}, "
                f"but the sector's is {number_text(found[0].end)}",
                each.place(None),
                f"the assembly may be wrong: that length is from {match}" if match else "the assembly may be wrong",
            )
            return


def check_named_assemblies(each: Input, assembly: Assembly, ledger: Ledger) -> None:
    """Warns if the rows name one built-in genome, and their sectors have the lengths of another."""
    if not each.table.assemblies:
        return
    group = groups_of(each, assembly)[0]
    names = sorted(each.table.names_used[0])[:200]
    lengths = {name: assembly.sequences[index].end for name in names for index in assembly.names.find(name, group)}
    matches = {
        genome: sum(_length_in(genome.name, name) == length for name, length in lengths.items()) for genome in GENOMES
    }
    drawn = max(matches, key=matches.__getitem__)
    for build in each.table.assemblies:
        named = genome_of_build(build)
        # A bare number is a human build only if the sectors are human: 38 is also a build of the mouse.
        if named and matches[named] < matches[drawn] and (named.species == drawn.species or not build[0].isdigit()):
            some = "some of its rows are" if len(each.table.assemblies) > 1 else "its rows are"
            message = f"the file says that {some} on {build}, but the figure is on {drawn.name}"
            hint = f"set `genome: {named.name}` in `ideograms`, or lift the positions over to {drawn.name}"
            ledger.log.warn("other_assembly", message, each.place(None), hint)
            return
