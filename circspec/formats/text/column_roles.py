"""Which column of a plain table is which, from its header and first rows."""

import re
from functools import partial

from circspec.formats.text import headers
from circspec.formats.text.assemble import is_anonymous
from circspec.formats.text.cells import STRANDS
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.number_formats import is_missing
from circspec.formats.text.sample import LOCUS, Sample
from circspec.formats.text.value_lists import is_value

Roles = dict[str, str]

_NO_MEASURE = re.compile(r"(?i)^(?:bin|index|width)$|(?:^|[\W_])id$")


def is_numeric(sample: Sample, name: str) -> bool:
    return not sample.rows or sample.is_numeric(sample.names.index(name))


def _holds_values(sample: Sample, name: str) -> bool:
    index = sample.names.index(name)
    spelled = any(not is_missing(cell) for cell in sample.column(index))
    return not sample.rows or (spelled and sample.holds(index, lambda cell: is_value(cell.strip("[]"))))


def _suits(sample: Sample, role: str, name: str) -> bool:
    index = sample.names.index(name)
    if role == "locus":
        return not sample.rows or sample.holds(index, re.compile(LOCUS).match)
    if role == "strand":
        return all(not cell or cell.lower() in STRANDS for cell in sample.column(index))
    if role == "chrom":
        return not sample.holds(index, re.compile("[ACGTN]{12,}$").match)
    # A plain `start` that holds text is a fault to report at its cell, not another kind of column.
    return is_numeric(sample, name) or headers.folded(name) in ("start", "end")


def link_roles(sample: Sample) -> Roles:
    return headers.find_link_ends(sample.names, partial(_suits, sample))


def interval_roles(sample: Sample) -> Roles:
    """As many of `chrom`, `start`, `end` and `strand` as the header names."""
    suits = partial(_suits, sample)
    roles = headers.find_end(sample.names, suits=suits)
    for role, kind in (("chrom", "chrom"), ("start", "start"), ("start", "position"), ("end", "end")):
        free = [name for name in sample.names if name not in roles.values() and suits(kind, name)]
        lone = kind == "end" and "start" in roles and not headers.find_by_part([roles["start"]], "start")
        if role not in roles and not lone and (name := headers.find_by_part(free, kind)):
            roles[role] = name
    if "start" not in roles and sample.rows:
        loci = [name for name in sample.names if suits("locus", name)]
        roles |= {"chrom": loci[0], "start": loci[0]} if loci else {}
    return roles


def flow_roles(sample: Sample) -> Roles:
    ends = [headers.find_usual(sample.names, role) for role in ("from", "to")]
    return {"chrom": ends[0], "chrom2": ends[1]} if ends[0] and ends[1] else {}


def describing_roles(sample: Sample, placing: Roles, fourth: str | None) -> Roles:
    """`value`, `name`, `score`, `type` and `options`, among the columns that `placing` leaves."""
    free = [name for name in sample.names if name not in placing.values()]
    # A first column with no header holds row numbers.
    numbering = [name for name in sample.names[:1] if sample.header and is_anonymous(name) and is_numeric(sample, name)]
    numeric = [name for name in free if name not in numbering and _holds_values(sample, name)]
    worded = [
        name
        for name in free
        if name not in (*numeric, *numbering) and not sample.holds(sample.names.index(name), is_options)
    ]
    name = headers.find_usual(free, "name")
    numeric = [each for each in numeric if each != name]
    measures = [each for each in numeric if not _NO_MEASURE.search(each)]
    blank = [each for each in free if all(map(is_missing, sample.column(sample.names.index(each))))]
    found = {
        "value": (headers.find(free, ["value"]) if fourth == "value" else None)
        or headers.find_usual([*numeric, *blank], "value")
        or headers.find_usual(numeric, "weight")
        or (measures[0] if len(measures) == 1 else None),
        "name": name or (next(iter(worded or numeric), None) if fourth == "name" else None),
        "score": headers.find_usual([each for each in numeric if is_numeric(sample, each)], "score"),
        "type": headers.find_usual(free, "type"),
        "options": headers.find_usual(free, "options"),
    }
    return {role: column for role, column in found.items() if column}
