"""Which parts of which sequences are drawn, and in what order."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.genome.assembly import Assembly
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list, number_text, position, region_or_none

MAX_SECTORS = 100_000


class Stretch(NamedTuple):
    """An unbroken part of one sequence."""

    seq: int
    start: float
    end: float


class Sector(Struct, frozen=True):
    """One arc of the circle. It shows one stretch, unless it gathers many short sequences."""

    name: str
    stretches: tuple[Stretch, ...]
    merged: bool = False
    reverse: bool = False

    @property
    def seq(self) -> int:
        return self.stretches[0].seq


class Pieces(Struct, frozen=True):
    """The visible parts of some intervals: for each, its interval's row, its stretch, and its clipped ends."""

    row: Ints
    stretch: Ints
    start: Floats
    end: Floats


class Selection(Struct, frozen=True, dict=True):
    """The sectors of one circle, and the stretches of sequence that they show."""

    assembly: Assembly
    sectors: tuple[Sector, ...]
    # These have an entry for each stretch, in drawing order.
    seq: Ints
    start: Floats
    end: Floats
    sector: Ints
    active: Bools  # false on the sectors that a track is not drawn on

    @classmethod
    def of(cls, assembly: Assembly, sectors: list[Sector]) -> "Selection":
        table = np.array([(*stretch, at) for at, sector in enumerate(sectors) for stretch in sector.stretches], float)
        seq, start, end, sector = table.T
        return cls(assembly, tuple(sectors), seq.astype(int), start, end, sector.astype(int), np.ones(len(seq), bool))

    def find(self, selector: str, node: Node) -> list[int]:
        """Returns the sectors that a name, a glob or a region selects. A hidden sequence selects none."""
        if named := [at for at, sector in enumerate(self.sectors) if sector.merged and sector.name == selector]:
            return named
        wanted = resolve(selector, self.assembly, node)
        if len(wanted) > 1:
            return np.unique(self.sector[np.isin(self.seq, [each.seq for each in wanted])]).tolist()
        seq, start, end = wanted[0]
        return np.unique(self.sector[(self.seq == seq) & (self.start < end) & (self.end > start)]).tolist()

    def only(self, selectors: str | list[str] | None, node: Node) -> "Selection":
        if selectors is None:
            return self
        picked = [at for index, selector in enumerate(as_list(selectors)) for at in self.find(selector, node / index)]
        return replace(self, active=np.isin(self.sector, picked))

    @property
    def active_sectors(self) -> Ints:
        return np.unique(self.sector[self.active])

    @cached_property
    def is_ring(self) -> bool:
        """Whether the figure is one whole circular sequence."""
        return len(self.seq) == 1 and bool(self.assembly.circular[self.seq[0]]) and self.shows_whole_sequences

    @cached_property
    def shows_whole_sequences(self) -> bool:
        whole = (self.start == self.assembly.starts[self.seq]) & (self.end == self.assembly.ends[self.seq])
        return bool(whole.all()) and len(self._by_rank) <= 1

    @cached_property
    def _by_rank(self) -> list[Ints]:
        """Table k gives each sequence's kth stretch, or -1."""
        tables: list[Ints] = []
        ranks: dict[int, int] = defaultdict(int)
        for stretch in np.flatnonzero(self.active).tolist():
            seq = int(self.seq[stretch])
            if ranks[seq] == len(tables):
                tables.append(np.full(len(self.assembly.sequences), -1))
            tables[ranks[seq]][seq] = stretch
            ranks[seq] += 1
        return tables

    def split(self, seq: Ints, start: Floats, end: Floats) -> Pieces:
        """Clips intervals to what is shown, in row order. One that passes the origin continues on the other side."""
        row = np.arange(len(seq))
        if self.assembly.circular.any() and len(over := np.flatnonzero(end > self.assembly.ends[seq])):
            sequence_length = self.assembly.lengths[seq[over]]
            row, seq = np.append(row, over), np.append(seq, seq[over])
            start, end = np.append(start, start[over] - sequence_length), np.append(end, end[over] - sequence_length)
        elif self.shows_whole_sequences and self._by_rank and (stretch := self._by_rank[0][seq]).min(initial=0) >= 0:
            return Pieces(row, stretch, start, end)
        parts = [(row[:0], row[:0], start[:0], end[:0])]
        for table in self._by_rank:
            stretch = table[seq]
            low, high = np.maximum(start, self.start[stretch]), np.minimum(end, self.end[stretch])
            point = (start == end) & (low == high) & ~(self._continued[stretch] & (start == self.end[stretch]))
            kept = (stretch >= 0) & ((low < high) | point)
            parts.append((row[kept], stretch[kept], low[kept], high[kept]))
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.argsort(columns[0], kind="stable")
        return Pieces(*(column[order] for column in columns))

    @cached_property
    def _continued(self) -> Bools:
        """Whether another stretch starts where each ends, so that a point there belongs to that one."""
        starts = set(zip(self.seq[self.active].tolist(), self.start[self.active].tolist(), strict=True))
        return np.array([pair in starts for pair in zip(self.seq.tolist(), self.end.tolist(), strict=True)])


def resolve(selector: str, assembly: Assembly, node: Node, over_origin: bool = False) -> list[Stretch]:
    """Finds what a name, a glob or a region picks. With `over_origin`, it may pass the end of a circular sequence."""
    region = None if assembly.names.find(selector) else region_or_none(selector)
    found = []
    for seq in assembly.select(region.name if region else selector, node):
        sequence = assembly.sequences[seq]
        start, end = (region.start, region.end) if region else (sequence.start, sequence.end)
        if start >= sequence.end or end <= sequence.start:
            hint = f"it runs from {number_text(sequence.start)} to {number_text(sequence.end)}"
            raise node.error("bad_region", f"'{selector}' is outside {sequence.name}", hint)
        start = max(start, sequence.start)
        last = start + sequence.end - sequence.start if over_origin and sequence.circular else sequence.end
        found.append(Stretch(seq, start, min(end, last)))
    return found


def select(assembly: Assembly, options: Arrangement, node: Node) -> Selection:
    def listed(key: str) -> list[Stretch]:
        selectors = enumerate(as_list(getattr(options, key)))
        return [each for at, selector in selectors for each in resolve(selector, assembly, node / key / at)]

    everything = (Stretch(at, each.start, each.end) for at, each in enumerate(assembly.sequences) if each.primary)
    stretches = _without(list(dict.fromkeys(listed("show") or everything)), listed("hide"))
    if (ranks := assembly.ranks) is not None:
        stretches.sort(key=lambda each: (ranks[each.seq], -each.start if each.seq in assembly.backwards else 0))
    kept = _long_enough({each.seq for each in stretches}, assembly, options)
    sectors: list[Sector] = []
    rest: dict[str | None, list[Stretch]] = defaultdict(list)
    for stretch in stretches:
        if stretch.seq in kept:
            sectors.append(Sector(assembly.names.qualified(stretch.seq), (stretch,)))
        elif options.merge_rest:
            rest[assembly.sequences[stretch.seq].group].append(stretch)
    for group, short in rest.items():
        name = options.merge_rest if isinstance(options.merge_rest, str) else f"Other ({len(short):,})"
        after = [at + 1 for at, sector in enumerate(sectors) if assembly.sequences[sector.seq].group == group]
        sectors.insert(max(after, default=len(sectors)), Sector(name, tuple(short), merged=True))
    if not sectors:
        raise node.error("no_sectors", "no sector is left to draw", "check 'show', 'hide' and 'min_length'")
    if len(sectors) > MAX_SECTORS:
        message = f"there are {len(sectors):,} sectors, but the limit is {MAX_SECTORS:,}"
        raise node.error("limit", message, "keep the longest with 'top' or 'min_length', and add 'merge_rest: true'")
    selection = Selection.of(assembly, sectors)
    backwards = set(selection.only(options.reverse or [], node / "reverse").active_sectors.tolist())
    backwards |= {at for at, each in enumerate(sectors) if each.seq in assembly.backwards and not each.merged}
    oriented = (replace(each, reverse=True) if at in backwards else each for at, each in enumerate(sectors))
    return replace(selection, sectors=tuple(oriented))


def _without(stretches: list[Stretch], hidden: list[Stretch]) -> list[Stretch]:
    holes: dict[int, list[Stretch]] = defaultdict(list)
    for hole in sorted(hidden):
        holes[hole.seq].append(hole)
    left = []
    for seq, start, end in stretches:
        for hole in holes.get(seq, ()):
            if hole.start > start and start < end:
                left.append(Stretch(seq, start, min(hole.start, end)))
            start = max(start, hole.end)
        if start < end:
            left.append(Stretch(seq, start, end))
    return left


def _long_enough(seqs: set[int], assembly: Assembly, options: Arrangement) -> set[int]:
    lengths = assembly.lengths.tolist()
    least = position(options.min_length or 0)
    by_group: dict[str | None, list[int]] = defaultdict(list)
    ranks = range(len(lengths)) if assembly.ranks is None else assembly.ranks
    for seq in sorted(seqs, key=lambda seq: (-(assembly.sequences[seq].size or lengths[seq]), ranks[seq])):
        if lengths[seq] >= least:
            by_group[assembly.sequences[seq].group].append(seq)
    return {seq for members in by_group.values() for seq in members[: options.top]}
