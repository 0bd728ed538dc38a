"""Recognises the contigs of a draft assembly, and shortens their names."""

import re
from itertools import takewhile

import numpy as np

from circspec.common.arrays import Bools
from circspec.genome.selection import Selection

# The names that assemblers give, and the accessions of whole-genome shotgun projects.
_CONTIG = re.compile(r"(?i:node|contig|scaf|scf\d|ctg|[uph]tg|tig\d|edge_|^k\d+_\d)|^(NZ_)?[A-Z]{4,6}\d{8}")
_STATISTICS = re.compile(r"(?i)[_|. ](len(gth)?|size|cov)[_=]?\d.*")
_FEWEST = 6
_MICROBE = 30e6  # bases; the scaffolds of a larger genome are chromosomes, unless they are very many
_MOST_CHROMOSOMES = 60
_SHORT_ENOUGH = 11  # characters


def draft_stretches(selection: Selection) -> Bools:
    """Whether each stretch is a contig. Each group is a draft as a whole, or not at all."""
    assembly, found = selection.assembly, np.zeros(len(selection.seq), bool)
    if len(found) < _FEWEST or assembly.origin.built_in or assembly.origin.unit not in ("bases", "unknown"):
        return found
    sequences = [assembly.sequences[seq] for seq in selection.seq.tolist()]
    lengths, groups = selection.end - selection.start, np.array([each.group for each in sequences], object)
    is_contig = np.array([bool(_CONTIG.search(each.name)) and not each.circular for each in sequences])
    is_whole = lengths == assembly.lengths[selection.seq]
    for group in set(groups.tolist()):
        own = groups == group
        total, longest = lengths[own].sum(), np.sort(lengths[own])[-_MOST_CHROMOSOMES:].sum()
        is_broken = own.sum() >= _FEWEST and (total < _MICROBE or longest < 0.8 * total)
        found[own] = is_broken and is_whole[own].all() and lengths[own & is_contig].sum() > total / 2
    return found


def short_names(names: list[str]) -> list[str]:
    """Leaves out an assembler's statistics, and then what all the names start and end with. They stay distinct."""
    plain = [_STATISTICS.sub("", name) for name in names]
    names = plain if len(set(plain)) == len(set(names)) and all(plain) else names
    if len(set(names)) < 2 or max(map(len, names)) <= _SHORT_ENOUGH:
        return names
    # A number is not cut, except for the digits that pad it.
    ending = _shared_start([name[::-1] for name in names])[::-1].lstrip("0123456789")
    start = _shared_start([name.removesuffix(ending) for name in names])
    if len(set(map(len, names))) > 1:
        start = start.rstrip("0123456789")
    cut = [name.removesuffix(ending).removeprefix(start) for name in names]
    return ["…" + name for name in cut] if len(start) > 2 and all(cut) else names


def _shared_start(texts: list[str]) -> str:
    same = takewhile(lambda chars: len(set(chars)) == 1, zip(*texts, strict=False))
    return "".join(chars[0] for chars in same)
