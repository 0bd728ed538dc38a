"""Declares the tables of population genetics: PLINK's markers and the statistics of vcftools."""

import re

import polars as pl

from circspec.formats.evidence.measures import counts_rows
from circspec.formats.evidence.names import is_sequence_name
from circspec.formats.table import Finding
from circspec.formats.text.cells import Cells
from circspec.formats.text.column_roles import Roles
from circspec.formats.text.head_cells import Row
from circspec.formats.text.number_formats import approximate, approximate_measure, is_number, is_whole
from circspec.formats.text.sample import Sample
from circspec.formats.tool_tables.adjustments import most_rows, window_ends, windows_within_sectors
from circspec.formats.tool_tables.declaration import FieldLayout, HeaderLayout, Unplaced, tool_table
from circspec.formats.tool_tables.tool_rows import ToolRows

_LONGEST_MAP = 1000  # centimorgans; a larger number is a position
_is_allele = re.compile(r"(?:[ACGTN]+|[0-4BDI.*-]|<.+>)$").match


def _has_markers(sample: Sample) -> bool:
    """Whether the rows are a sequence, a marker, perhaps a genetic distance, and a position."""

    def is_marker(row: Row) -> bool:
        chrom, marker, *distance, position = row[:4]
        is_placed = re.fullmatch(r"\d\d?", chrom) is not None or is_sequence_name(chrom, sample.sectors)
        is_sequence = is_sequence_name(marker, sample.sectors) and not re.search(r"[:_.]\d{3}", marker)
        is_id = marker == "." or (re.search(r"\d", marker) is not None and not is_number(marker) and not is_sequence)
        # A gene's start is neither 0 nor a fraction, and a marker's position is larger than a count or a score.
        is_distance = all(approximate(each) == 0 or not is_whole(each) for each in distance)
        is_near = all(abs(approximate_measure(each)) < _LONGEST_MAP for each in distance)
        return is_placed and is_id and is_distance and is_near and not 0 < approximate(position) < _LONGEST_MAP

    # Bands and whole sequences may all start at 0 too, but then each is on a sequence of its own.
    names = sample.column(0)
    is_spread = len(set(names)) < len(names) or all(re.match(r"rs\d", cell) for cell in sample.column(1))
    return is_spread and most_rows(is_marker, 3)(sample)


def _has_no_other_order(sample: Sample) -> bool:
    """Other tools also write `.map` files, with the marker first or with a start and an end."""
    first, second = sample.column(0), sample.column(1)
    if len(set(first)) == len(first) and len(set(second)) < len(second) and "." not in second:
        return False

    def has_range(row: Row) -> bool:
        if len(row) == 3:
            return approximate(row[1]) <= approximate(row[2]) and not counts_rows(second, least=2)
        return is_whole(row[2]) and approximate(row[2]) >= _LONGEST_MAP and row[2] != row[3]

    return not most_rows(has_range, 3)(sample)


def _is_unplaced(cells: Cells, roles: Roles) -> pl.Series:
    return (cells.text(roles["chrom"]) == "0") | (cells.positions(roles["start"], optional=True) <= 0)


_MARKER = {"chrom": "chrom", "start": "position", "name": "name"}
_UNPLACED = Unplaced(_is_unplaced, "PLINK gives chromosome 0, or a position of 0 or less, to a marker that is left out")

MAP = tool_table(
    "plink-map",
    "PLINK's `.map`, with or without genetic distances. A marker with no position is counted and skipped",
    *(
        FieldLayout(
            fields={"chrom": None, "name": None, **distance, "position": is_whole},
            roles=_MARKER,
            file_name=r"\.map",
            check=_has_no_other_order,
            evidence=_has_markers,
            is_guess=True,
            unplaced=_UNPLACED,
        )
        for distance in ({"cM": is_number}, {})
    ),
    coordinates="1-based",
    columns="`name`, `cM`",
    guesses="If the name does not end in `.map`, that rows of a sequence, an id, perhaps a genetic distance, and a "
    "position are markers. Set `format`",
    aliases=("map",),
)

BIM = tool_table(
    "plink-bim",
    "PLINK's `.bim`. A marker with no position is counted and skipped",
    FieldLayout(
        fields={"chrom": None, "name": None, "cM": is_number, "position": is_whole, "A1": None, "A2": None},
        roles=_MARKER,
        file_name=r"\.bim",
        evidence=lambda sample: sample.matches_columns(_is_allele, _is_allele, at=4) and _has_markers(sample),
        numbered_from=5,
        unplaced=_UNPLACED,
    ),
    coordinates="1-based",
    columns="`name`, `cM`, `A1`, `A2`",
    aliases=("bim",),
)


def _bins_of_positions(draft: ToolRows) -> ToolRows:
    """vcftools divides the 1-based position by the size of a bin, so the first bin lacks a base."""
    if draft.request.one_based is not None or "end" in draft.source.findings.columns:
        return window_ends(draft)
    draft = window_ends(draft)
    if "end" not in draft.source.findings.columns:
        return draft
    draft.source.findings.coordinates = Finding("1-based; the first bin is written as 0", "the format defines it")
    return draft.with_columns(start=(pl.col("start") - 1).clip(0), end=pl.col("end") - 1)


_WINDOW = {"chrom": "CHROM", "start": "BIN_START"}

VCFTOOLS = tool_table(
    "vcftools",
    "Statistics from vcftools: `.windowed.pi`, `.windowed.weir.fst`, `.Tajima.D`, `.snpden`, `.sites.pi`, `.weir.fst`",
    HeaderLayout(
        signature=("BIN_END", "N_VARIANTS", "PI|WEIGHTED_FST"),
        roles=_WINDOW | {"end": "BIN_END", "value": "PI|WEIGHTED_FST"},
        adjustments=(windows_within_sectors,),
    ),
    HeaderLayout(
        signature=("N_SNPS|SNP_COUNT", "TajimaD|VARIANTS/KB"),
        roles=_WINDOW | {"end": "BIN_END", "value": "TajimaD|VARIANTS/KB"},
        one_based=False,
        adjustments=(_bins_of_positions, windows_within_sectors),
    ),
    HeaderLayout(
        signature=("PI|WEIR_AND_COCKERHAM_FST",),
        roles={"chrom": "CHROM", "start": "POS", "value": "WEIR_AND_COCKERHAM_FST|PI"},
    ),
    coordinates="1-based, inclusive; in `.Tajima.D` and `.snpden`, a window ends where the next starts",
    columns="`value` (PI, WEIGHTED_FST, TajimaD, VARIANTS/KB or WEIR_AND_COCKERHAM_FST)",
)

FORMATS = (MAP, BIM, VCFTOOLS)
