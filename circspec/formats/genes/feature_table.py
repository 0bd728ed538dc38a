"""Parses the feature table that GenBank and EMBL have in common.

gb-io does the parsing. This module makes up for two of its limits: it gives no line numbers, and it reads a misspelt
location as a shorter one.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

from circspec.diagnostics import error
from circspec.formats.genes.locations import LocationPart
from circspec.formats.genes.records import Feature
from circspec.formats.io.binary import library_errors
from circspec.formats.io.source import Source

_FEATURE = re.compile(r"^ {1,10}([^\s/]\S*)[ \t]*(.*(?:\n {11,}[^/\s].*)*)", re.MULTILINE)
_PART = r"(?:[A-Za-z][\w.]*:)?[<>]?[1-9][0-9]*(?:(?:\.\.|\^)[<>]?[1-9][0-9]*>?)?"
_LOCATION = re.compile(rf"(?:(?:(?:complement|join|order|bond)\()*{_PART}\)*(?:,|$))+")
_HEADER = "LOCUS       x 0 bp DNA linear UNK 01-JAN-2000\nFEATURES             Location/Qualifiers"
_INDENT = " " * 21


def parse_features(source: Source, table: str, first_line: int, length: int) -> Iterator[Feature]:
    """`table` is laid out as in GenBank, and starts on the line `first_line`. `length` is that of the sequence."""
    import gb_io

    found = list(_FEATURE.finditer(table))
    line, passed = first_line, 0
    lines, partial, tidied = [], [], [_HEADER]
    for feature, following in zip(found, [*found[1:], None], strict=False):
        line += table.count("\n", passed, feature.start())
        passed = feature.start()
        location = re.sub(r"\s|,gap\(\w*\)", "", feature[2])
        if not _LOCATION.fullmatch(location) or location.count("(") != location.count(")"):
            message = f"expected a location for {feature[1]}, found '{location[:60]}'"
            hint = "positions start at 1, as in 10..90, complement(10..90) or join(10..40,60..90)"
            raise error("bad_data", message, source.place(line), hint)
        lines.append(line)
        partial.append("<" in location or ">" in location)
        tidied.append(f"     {feature[1]:<15} {re.sub('[<>]', '', location)}")
        qualifiers = table[feature.end() : following.start() if following else None].split("\n")
        tidied += [_INDENT + text for text in map(str.strip, qualifiers) if text]
    if not found:
        return
    hint = 'look for a qualifier without its leading / or its closing "'
    fault = error("bad_data", "cannot read this table of features", source.place(first_line), hint)
    with library_errors(fault):
        features = gb_io.load(io.BytesIO("\n".join([*tidied, "//\n"]).encode()))[0].features
    if len(features) != len(lines):
        raise fault
    for parsed, line, is_partial in zip(features, lines, partial, strict=True):
        qualifiers = [each.key if each.value is None else f"{each.key}={each.value}" for each in parsed.qualifiers]
        yield Feature(parsed.kind, _parts(parsed.location, length), qualifiers, is_partial, line)


def _parts(location: Any, length: int) -> list[LocationPart]:
    match type(location).__name__:
        case "Range" if location.start >= location.end:  # SnapGene's 4901..200
            return [LocationPart(location.start, length, "+"), LocationPart(0, location.end, "+")]
        case "Range":
            return [LocationPart(location.start, location.end, "+")]
        case "Between":
            return [LocationPart(location.start + 1, location.start + 1, "+")]
        case "Complement":
            inner = reversed(_parts(location.location, length))
            return [LocationPart(start, end, "-" if strand == "+" else "+") for start, end, strand in inner]
        case "External":
            return []
    return [part for inner in location.locations for part in _parts(inner, length)]
