"""Finds the position columns of a table whose header does not name them, or that has no header.

The usual order is chrom, start, end. It is kept unless the evidence is against it and another reading fits.
"""

from collections.abc import Iterator, Mapping

from msgspec import Struct

from circspec.formats.evidence.columns import MOST, Evidence, fraction
from circspec.formats.table import Request
from circspec.formats.text.number_formats import is_whole


class Layout(Struct, frozen=True):
    """One reading of a table's columns."""

    columns: Mapping[str, int]  # the index of the column for each role
    why: str


class Verdict(Struct, frozen=True):
    """The reading to take in place of the usual one, if any, and another that fits too."""

    chosen: Layout | None = None
    rival: Layout | None = None


def weigh_layouts(evidence: Evidence, request: Request) -> Verdict:
    if request.shape == "links":
        return _weigh_links(evidence)
    if both := _two_names_and_two_intervals(evidence):
        columns = {role: at for role, at in both.items() if not role.endswith("2")}
        return Verdict(Layout(columns, "two names of sequences are followed by an interval on each"))
    if _usual_names_fail(evidence):
        if other := next(_ends_elsewhere(evidence), None):
            return Verdict(other)
    elif evidence.is_numeric(0) and evidence.is_unique(0):
        # These may be row numbers, or the names of chromosomes.
        rivals = [each for each in _ends_elsewhere(evidence) if "end" in each.columns]
        if rivals:
            return Verdict(rival=rivals[0])
    if not evidence.is_numeric(1):
        why = "the second column does not contain positions"
        return Verdict(_end_after(evidence, 0, why) if evidence.named(0) >= 0.5 else None)
    return _weigh_third_column(evidence, request)


def _usual_names_fail(evidence: Evidence) -> bool:
    """Whether the first column cannot be the sequences."""
    if evidence.is_row_count(0) and (evidence.height > 30 or evidence.named(0) < MOST):
        return True
    if evidence.named(0) > 0:
        return not evidence.is_numeric(1) and evidence.named(1) >= MOST
    # With no sectors to check against, an unusual name is no proof.
    return evidence.sectors is not None or evidence.is_unique(0) or not evidence.is_numeric(1)


def _ends_elsewhere(evidence: Evidence, first: int = 1) -> Iterator[Layout]:
    """The readings that take their sequences from column `first` or a later one."""
    known = "names of sectors" if evidence.sectors else "names of chromosomes"
    for chrom in range(first, evidence.width):
        if evidence.named(chrom) < 0.5:
            continue
        layout = _end_after(evidence, chrom, f"column {chrom + 1} contains {known}") or _end_before(evidence, chrom)
        if layout and (not evidence.is_numeric(chrom) or _numbers_are_names(evidence, layout, first)):
            yield layout


def _numbers_are_names(evidence: Evidence, layout: Layout, first: int) -> bool:
    """Small numbers in any column match the names 1, 2 and 3, so they need more evidence than text does."""
    chrom, start = layout.columns["chrom"], layout.columns["start"]
    earlier = range(first - 1, chrom)
    if any(evidence.is_numeric(index) and not evidence.is_unique(index) for index in earlier):
        return False
    if any(evidence.is_numeric(index) for index in earlier[1:]) or evidence.named(chrom) < MOST:
        return False
    if "end" in layout.columns and evidence.close(start, layout.columns["end"]) >= 0.5:
        return True
    # A name, 1 and a length is an ordinary row.
    return (
        not set(evidence.present(chrom)) <= {"1", "1.0"}
        and fraction(at >= 1000 for at in evidence.numbers(start)) >= MOST
    )


def _end_after(evidence: Evidence, chrom: int, why: str) -> Layout | None:
    """The sequence, then perhaps other columns, then a position or an interval."""
    for start in range(chrom + 1, evidence.width):
        # A marker's place in centimorgans is often 0 in every row.
        is_unused = (
            start > chrom + 1 and set(evidence.present(start)) == {"0"} and not _is_interval(evidence, chrom, start)
        )
        if evidence.is_whole(start) and not is_unused:
            if evidence.within(chrom, start) < MOST:
                return None
            if _is_interval(evidence, chrom, start):
                return Layout({"chrom": chrom, "start": start, "end": start + 1}, why)
            return Layout({"chrom": chrom, "start": start}, why) if evidence.reaches(chrom, start) else None
    return None


def _end_before(evidence: Evidence, chrom: int) -> Layout | None:
    """An interval and then its sequence."""
    if chrom >= 2 and not evidence.is_numeric(chrom) and evidence.is_whole(chrom - 2):
        columns = {"chrom": chrom, "start": chrom - 2, "end": chrom - 1}
        if _is_interval(evidence, chrom, chrom - 2):
            return Layout(columns, f"column {chrom + 1} contains names of sequences")
    return None


def _is_interval(evidence: Evidence, chrom: int, start: int) -> bool:
    """A feature on the minus strand may be written backwards."""
    end = start + 1
    if not evidence.is_whole(end) or evidence.within(chrom, end) < MOST:
        return False
    return evidence.ordered(start, end) >= MOST or evidence.close(start, end) >= MOST


def _weigh_third_column(evidence: Evidence, request: Request) -> Verdict:
    """After a sequence and a position, a column of numbers is an end or a value."""
    wants_values = request.uses_value or request.fourth == "value" or request.shape == "records"
    if not evidence.is_numeric(2) or len(evidence.pairs(1, 2)) < 3:
        return Verdict()

    def point(why: str) -> Layout:
        return Layout({"chrom": 0, "start": 1, "value": 2}, f"the third column cannot be an end, because {why}")

    ordered, is_close = evidence.ordered(1, 2), evidence.close(1, 2) >= MOST
    has_fractions = evidence.is_whole(1) and fraction(map(is_whole, evidence.present(2))) < 0.5
    if not wants_values and not (has_fractions and ordered < 0.5):
        return Verdict()
    if has_fractions and not is_close:
        return Verdict(point("it has fractions and the positions do not"))
    if ordered < 0.5 and not (is_close and evidence.is_numeric(3)):
        return Verdict(point("it is mostly below the second"))
    if evidence.within(0, 2) < 0.5 and evidence.within(0, 1) >= MOST:
        return Verdict(point("it is mostly past the ends of the sectors"))
    if evidence.overlap_at_even_steps(1, 2):
        return Verdict(point("it does not rise with the evenly spaced positions"))
    if ordered < 0.75 and not is_close:
        return Verdict(rival=point("it is often below the second"))
    return Verdict()


def _weigh_links(evidence: Evidence) -> Verdict:
    """Links usually have their two ends in the first six columns."""
    if columns := _two_names_and_two_intervals(evidence):
        return Verdict(Layout(columns, "columns 1 and 2 contain names of sequences"))
    names_fail = _usual_names_fail(evidence)
    if not names_fail and all(map(evidence.is_numeric, (1, 2, 4, 5))):
        return Verdict()
    first = next(_ends_elsewhere(evidence), None) if names_fail else _end_after(evidence, 0, "")
    for chrom in range(max(first.columns.values()) + 1, evidence.width) if first else ():
        second = _end_after(evidence, chrom, "") if evidence.named(chrom) >= 0.5 else None
        if first and second:
            roles = [role for role in first.columns if role in second.columns]
            columns = {role: first.columns[role] for role in roles} | {
                f"{role}2": second.columns[role] for role in roles
            }
            return Verdict(
                Layout(columns, f"columns {columns['chrom'] + 1} and {chrom + 1} contain names of sequences")
            )
    return Verdict()


def _two_names_and_two_intervals(evidence: Evidence) -> dict[str, int] | None:
    """Two sequences, and then an interval on each. Text such as genes and strands may come between."""
    if any(map(evidence.is_numeric, (0, 1))) or evidence.named(1) < 0.5 or evidence.named(0) < 0.5:
        return None
    numeric = [at for at in range(2, evidence.width) if evidence.is_numeric(at)][:4]
    if len(numeric) < 4 or not all(map(evidence.is_whole, numeric)):
        return None
    first, second = numeric[0], numeric[2]
    if not (_is_interval(evidence, 0, first) and _is_interval(evidence, 1, second)):
        return None
    columns = {"chrom": 0, "start": first, "end": first + 1, "chrom2": 1, "start2": second, "end2": second + 1}
    strands = {"strand": first + 2, "strand2": second + 2}
    has_strands = all(set(evidence.cells(at)) <= {"+", "-"} for at in strands.values())
    return columns | strands if has_strands else columns
