"""Finds the role of each column of a plain table, from its header and first rows."""

import re
from functools import partial

from circspec.formats.evidence.measures import is_identifier_header, is_measure
from circspec.formats.evidence.names import is_sequence_name
from circspec.formats.text import headers
from circspec.formats.text.assemble import is_unnamed_column
from circspec.formats.text.cells import STRANDS
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.number_formats import is_missing
from circspec.formats.text.sample import LOCUS, Sample
from circspec.formats.text.value_lists import is_value

Roles = dict[str, str]
_FEWEST_ENDS = 5  # rows that can show that a column holds ends
_ORIENTATION_HEADERS = ("strand", "orientation", "orient", "ori", "direction", "dir")


def is_numeric(sample: Sample, name: str) -> bool:
    return not sample.rows or sample.is_numeric(sample.names.index(name))


def holds_measures(sample: Sample, name: str) -> bool:
    """Whether a numeric column may be chosen as the value although its header does not say that it is one."""
    return is_measure(name, sample.column(sample.names.index(name)))


def _holds_values(sample: Sample, name: str) -> bool:
    index = sample.names.index(name)
    has_data = any(not is_missing(cell) for cell in sample.column(index))
    return not sample.rows or (has_data and sample.matches_column(index, lambda cell: is_value(cell.strip("[]"))))


def _suits(sample: Sample, role: str, name: str) -> bool:
    index = sample.names.index(name)
    if role == "locus":
        return not sample.rows or sample.matches_column(index, partial(_is_locus, sample, name))
    if role == "strand":
        return all(not cell or cell.lower() in STRANDS for cell in sample.column(index))
    if role == "chrom":
        return not sample.matches_column(index, re.compile("[ACGTN]{12,}$").match)
    # A column named `start` keeps its role even if it has text, so that the bad cell is reported.
    return is_numeric(sample, name) or headers.normalize_header(name) in ("start", "end")


def _is_locus(sample: Sample, header: str, cell: str) -> bool:
    """An identifier such as GO:0000001 or HGNC:5 is written like a position on a sequence, but is none."""
    match = re.match(LOCUS, cell)
    if match is None or re.match("0[0-9]", match[2]):
        return False
    is_named = any(headers.find_by_part([header], role) for role in ("locus", "position")) or headers.is_common_header(
        header
    )
    has_more = match.end(2) < len(cell)
    return has_more or is_sequence_name(match[1], sample.sectors) or (is_named and not is_identifier_header(header))


def link_roles(sample: Sample) -> Roles:
    """A single strand column beside two ends is the orientation of the whole link."""
    suits = partial(_suits, sample)
    roles = headers.find_link_ends(sample.names, suits) or _numbered_ends(sample)
    if roles and not roles.keys() & {"end", "end2"}:
        end, end2 = (end_after(sample, roles[role]) for role in ("start", "start2"))
        roles |= {"end": end, "end2": end2} if end and end2 and not {end, end2} & set(roles.values()) else {}
    if roles and not roles.keys() & {"strand", "strand2"}:
        free = [name for name in sample.names if name not in roles.values() and suits("strand", name)]
        if name := headers.find(free, _ORIENTATION_HEADERS) or headers.find_by_part(free, "strand"):
            roles["strand"] = name
    return roles


def _numbered_ends(sample: Sample) -> Roles:
    """Finds ends whose headers differ only in a 1 and a 2, as G1Start and G2Start do."""
    twins = {name: name.replace("1", "2") for name in sample.names if name.count("1") == 1}
    twins = {name: twin for name, twin in twins.items() if twin in sample.names}
    numeric = [name for name in twins if is_numeric(sample, name)]
    start = headers.find_by_part(numeric, "start") or headers.find_by_part(numeric, "position")
    if start is None:
        return {}
    before = sample.names[sample.names.index(start) - 1]
    chrom = headers.find_by_part(list(twins), "chrom") or (before if before not in numeric else None)
    first = {"chrom": chrom, "start": start, "end": headers.find_by_part(numeric, "end")}
    found = {role: name for role, name in first.items() if name in twins}
    return found | {f"{role}2": twins[name] for role, name in found.items()} if "chrom" in found else {}


def end_after(sample: Sample, start: str) -> str | None:
    """Returns the next column if its cells are ends, whatever its header is: each is a little above its start."""
    at = sample.names.index(start)
    if at + 1 == len(sample.names) or not headers.find_by_part([start], "start"):
        return None
    pairs = list(zip(sample.column(at), sample.column(at + 1), strict=False))
    if len(pairs) < _FEWEST_ENDS or not all(cell.isdecimal() for pair in pairs for cell in pair):
        return None
    are_near = sum(int(end) < 2 * int(own) for own, end in pairs) * 2 > len(pairs)
    fits = are_near and all(int(own) <= int(end) for own, end in pairs)
    return sample.names[at + 1] if fits and not headers.names_amount(sample.names[at + 1]) else None


def interval_roles(sample: Sample) -> Roles:
    """Finds those of `chrom`, `start`, `end` and `strand` that the header names."""
    suits = partial(_suits, sample)
    roles = headers.find_interval(sample.names, suits=suits)
    for role, kind in (("chrom", "chrom"), ("start", "start"), ("start", "position"), ("end", "end")):
        free = [name for name in sample.names if name not in roles.values() and suits(kind, name)]
        is_point = kind == "end" and "start" in roles and not headers.find_by_part([roles["start"]], "start")
        if role not in roles and not is_point and (name := headers.find_by_part(free, kind)):
            roles[role] = name
    if "start" not in roles and sample.rows:
        loci = [name for name in sample.names if suits("locus", name)]
        roles |= {"chrom": loci[0], "start": loci[0]} if loci else {}
    return roles


def flow_roles(sample: Sample) -> Roles:
    ends = [headers.find_by_role(sample.names, role) for role in ("from", "to")]
    return {"chrom": ends[0], "chrom2": ends[1]} if ends[0] and ends[1] else {}


def attribute_roles(sample: Sample, position_roles: Roles, fourth: str | None) -> Roles:
    """Finds `value`, `name`, `score`, `type` and `options` among the columns that are not positions."""
    free = [name for name in sample.names if name not in position_roles.values()]
    # A first column with no header holds row numbers.
    numbering = [
        name for name in sample.names[:1] if sample.header and is_unnamed_column(name) and is_numeric(sample, name)
    ]
    numeric = [name for name in free if name not in numbering and _holds_values(sample, name)]
    textual = [
        name
        for name in free
        if name not in (*numeric, *numbering) and not sample.matches_column(sample.names.index(name), is_options)
    ]
    name = headers.find_by_role(free, "name")
    numeric = [each for each in numeric if each != name]
    measures = [each for each in numeric if holds_measures(sample, each)]
    blank = [each for each in free if all(map(is_missing, sample.column(sample.names.index(each))))]
    found = {
        "value": (headers.find(free, ["value"]) if fourth == "value" else None)
        or headers.find_by_role([*numeric, *blank], "value")
        or headers.find_by_role(measures, "weight")
        or (measures[0] if len(measures) == 1 else None),
        "name": name or (next(iter(textual or numeric), None) if fourth == "name" else None),
        "score": headers.find_by_role([each for each in numeric if is_numeric(sample, each)], "score"),
        "type": headers.find_by_role(free, "type"),
        "options": headers.find_by_role(free, "options"),
    }
    return {role: column for role, column in found.items() if column}
