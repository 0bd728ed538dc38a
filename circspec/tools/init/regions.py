"""Chooses which parts of the sequences to show, so that the data is visible."""

import math
from collections import Counter

from msgspec import Struct

from circspec.diagnostics import counted
from circspec.formats.table import Sequence
from circspec.genome.names import Names
from circspec.spec.option_types import natural_order
from circspec.tools.init.data_file import DataFile, ends_of, extents_of
from circspec.tools.init.sectors import Options, Sectors

_FEW_SEQUENCES = 4
_SMALL_REGION = 0.25  # of its sequence
_MOST_SECTORS, _TOP = 60, 30
_WORTH_A_SECTOR = 0.004  # of the whole

Extent = tuple[float, float]


class ShownRegions(Struct, frozen=True):
    """The choice of what to show, with the comment that explains it."""

    options: Options  # of `ideograms`
    remark: str
    length: float  # of all that is shown


def choose_regions(sectors: Sectors, files: list[DataFile]) -> ShownRegions:
    usual = [each for each in sectors.sequences if each.primary]
    if narrowed := _where_the_data_lies(sectors, files, usual):
        return narrowed
    length = sum(each.end - each.start for each in usual)
    most = max(Counter(each.group for each in usual).values(), default=0)
    large = Counter(each.group for each in usual if each.end - each.start >= _WORTH_A_SECTOR * length)
    top = max(large.values(), default=_TOP)
    # Sectors from the data come in the order of its rows, which may put chr10 before chr2.
    found = [each.name for each in usual]
    numbered = sum(any(map(str.isdigit, name)) for name in found) * 2 > len(found)
    ordered = sorted(found, key=natural_order)
    is_unordered = sectors.from_data and numbered and ordered != found
    if most > _MOST_SECTORS and (top > _MOST_SECTORS * 1.5 or most > top + 10):
        remark = f"There are {counted(len(usual), 'sequence')}. The longest get a sector each, and the rest are merged."
        options: Options = {"top": top if top <= _MOST_SECTORS else _TOP, "merge_rest": True}
        return ShownRegions(options | ({"order_by": "chrom"} if is_unordered else {}), remark, length)
    return ShownRegions({"show": ordered} if is_unordered else {}, "", length)


def _where_the_data_lies(sectors: Sectors, files: list[DataFile], usual: list[Sequence]) -> ShownRegions | None:
    # A sequence that is given base by base is meant to be seen whole.
    if sectors.from_data or any(each.has_bases for each in files):
        return None
    names = Names(sectors.sequences)
    used = _used(names, sectors, files)
    # The queries of an alignment that is drawn on its targets are in its karyotype too.
    with_queries = any(
        each.is_alignment and each.written == sectors.options.get("karyotype") and "chrom2" not in each.rows.columns
        for each in files
    )
    if not 0 < len(used) <= (_MOST_SECTORS if with_queries else min(_FEW_SEQUENCES, max(len(usual) // 2, 2))):
        return None
    regions = {index: _region(sectors.sequences[index], extent, len(used)) for index, extent in sorted(used.items())}
    # A window beside a whole chromosome would be too narrow to see, and data on every sequence needs no zoom.
    if not all(regions.values()) or "groups" in sectors.options or 1 < len(usual) <= len(used):
        regions = dict.fromkeys(regions)
    everything = not any(regions.values()) and [sectors.sequences[index] for index in regions] == usual
    return None if everything and not with_queries else _showing(names, regions)


def _used(names: Names, sectors: Sectors, files: list[DataFile]) -> dict[int, Extent]:
    """Returns the range that has rows, for each sequence by its index."""
    used: dict[int, Extent] = {}
    for file in files:
        groups = list(sectors.groups.get(file.written, {}).values())
        all_extents = [extents_of(end) for end in ends_of(file.rows)] if len(groups) > 1 else [file.extents]
        for extents, group in zip(all_extents, [*groups, None], strict=False):
            for name, low, high in extents.select("chrom", "low", "high").iter_rows():
                for index in names.find(name, group):
                    before = used.get(index, (low, high))
                    used[index] = min(low, before[0]), max(high, before[1])
    return used


def _region(sequence: Sequence, extent: Extent, shown: int) -> Extent | None:
    """Returns a range with rounded ends that is a little wider than the data, or None to show the whole sequence."""
    low, high = extent
    span = max(high - low, 100)
    # Next to other sectors, a single point is clearer on its whole chromosome than in a small region.
    lone = shown > _FEW_SEQUENCES or (shown > 1 and high - low < 100)
    if span > _SMALL_REGION * (sequence.end - sequence.start) or high > sequence.end or low < 0 or lone:
        return None
    step = 10 ** math.floor(math.log10(span / 10))
    first, last = math.floor((low - span / 50) / step) * step, math.ceil((low + span * 1.02) / step) * step
    return max(first, sequence.start), min(last, sequence.end)


def _showing(names: Names, regions: dict[int, Extent | None]) -> ShownRegions:
    shown, length = [], 0.0
    for index, region in regions.items():
        sequence = names.sequences[index]
        shown.append(names.qualified(index) + (f":{_range_text(*region)}" if region else ""))
        length += region[1] - region[0] if region else sequence.end - sequence.start
    remark = "`show` selects the part that has data. Remove it to see the whole genome."
    return ShownRegions({"show": shown if len(shown) > 1 else shown[0]}, remark, length)


def _range_text(low: float, high: float) -> str:
    for unit, size in (("Mb", 1e6), ("kb", 1e3)):
        if high >= size and low % (size / 100) == high % (size / 100) == 0:
            return f"{low / size:.15g}{unit}-{high / size:.15g}{unit}"
    return f"{low:.15g}-{high:.15g}"
