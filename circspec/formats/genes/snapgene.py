"""Reads SnapGene's .dna files.

Biopython reads the bases, the features and the primers. It leaves out the colours, the map's label and whether a
feature has a direction, so this module takes those from the file's XML.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from circspec.diagnostics import Log, Place, error
from circspec.formats.format import Format
from circspec.formats.genes.locations import LocationPart
from circspec.formats.genes.records import FIELDS, Feature, Record, record_table
from circspec.formats.io.binary import Cursor, damaged, library_errors
from circspec.formats.io.markup import refuse_entities
from circspec.formats.io.source import Source
from circspec.formats.table import FEATURE_COLOR, Request, Table

_SIGNATURE = b"\x09\0\0\0\x0eSnapGene"
# The file is a series of packets, each a byte for its type, four for its size, and its content.
_COOKIE, _DNA, _FEATURES, _PRIMERS, _NOTES = 0x09, 0x00, 0x0A, 0x05, 0x06
_STRANDS = {"1": "+", "2": "-"}  # by directionality; 0 is neither way and 3 is both
_PRIMER_COLOR = "#a020f0"  # as SnapGene exports primers


def _packets(source: Source) -> dict[int, bytes]:
    if not _recognises(source):
        raise damaged(source, "SnapGene", "does not start with the signature bytes of that format")
    file = Cursor(io.BytesIO(source.data), source, "SnapGene")
    packets: dict[int, bytes] = {}
    while file.stream.tell() < file.size:
        kind = file.take(1)[0]
        packets.setdefault(kind, file.take(int.from_bytes(file.take(4))))
    if len(packets.get(_DNA, b"")) < 2:
        hint = "if it is a protein or an RNA, export it from SnapGene as GenBank or GenPept"
        raise error("bad_data", "this SnapGene file has no DNA sequence", Place(source.name), hint)
    return packets


def _xml(source: Source, packet: bytes | None) -> Any:
    from xml.etree import ElementTree

    text = (packet or b"<none/>").decode()
    refuse_entities(source, text)
    return ElementTree.fromstring(text)


def _entry(packets: dict[int, bytes]) -> Any:
    """Returns Biopython's record, in which the features come before the primers."""
    from Bio import SeqIO

    used = [kind for kind in (_COOKIE, _DNA, _FEATURES, _PRIMERS) if packets.get(kind)]
    data = b"".join(bytes([kind]) + len(packets[kind]).to_bytes(4) + packets[kind] for kind in used)
    return SeqIO.read(io.BytesIO(data), "snapgene")  # type: ignore[no-untyped-call]


def _parts(location: Any, strand: str | None, length: int) -> list[LocationPart]:
    parts = [LocationPart(int(part.start), int(part.end), strand) for part in location.parts]
    if strand == "-":
        # Biopython reverses the segments of such a feature, but not the halves of a segment that the origin cuts.
        for at in range(len(parts) - 1):
            if parts[at].end == length and parts[at + 1].start == 0:
                parts[at], parts[at + 1] = parts[at + 1], parts[at]
                break
    return parts


def _features(entry: Any, elements: list[Any]) -> Iterator[Feature]:
    for at, feature in enumerate(entry.features):
        qualifiers = dict(feature.qualifiers)
        if at < len(elements):
            strand = _STRANDS.get(elements[at].get("directionality"))
            colors = (segment.get("color", "") for segment in elements[at].iter("Segment"))
            qualifiers[FEATURE_COLOR] = [color for color in colors if re.fullmatch("#[0-9a-fA-F]{6}", color)][:1]
            if "name" in qualifiers and elements[at].get("name") == qualifiers["name"][0]:
                qualifiers["label"] = qualifiers.pop("name")  # the map shows the name, not an imported label
        else:
            strand = "-" if feature.location.strand < 0 else "+"
            qualifiers[FEATURE_COLOR] = [_PRIMER_COLOR]
        pairs = [f"{key}={value}" for key, values in qualifiers.items() for value in values]
        flags = [key for key, values in feature.qualifiers.items() if not values]
        yield Feature(feature.type, _parts(feature.location, strand, len(entry)), pairs + flags)


def _read(source: Source, request: Request, log: Log) -> Table:
    packets = _packets(source)
    with library_errors(damaged(source, "SnapGene")):
        features, _, notes = (_xml(source, packets.get(kind)) for kind in (_FEATURES, _PRIMERS, _NOTES))
        entry = _entry(packets)
    stem = Path(source.path.name[: len(source.file_name)]).stem
    label = notes.findtext("CustomMapLabel", "").strip() if notes.findtext("UseCustomMapLabel") == "1" else ""
    record = Record(
        line=None,
        locus=label or stem,
        length=len(entry),
        circular=entry.annotations["topology"] == "circular",
        letters=bytes(entry.seq),
        features=partial(_features, entry, list(features.iter("Feature"))),
        other_names=(stem, notes.findtext("AccessionNumber", "").strip()),
    )
    return record_table(source, request, log, lambda source, _: [record])


def _recognises(source: Source) -> bool:
    return source.magic.startswith(_SIGNATURE)


SNAPGENE = Format(
    name="snapgene",
    summary="A SnapGene DNA file, named by its map label or else its file name. Primers have the type `primer_bind`",
    endings=(".dna",),
    shapes=("intervals", "sectors", "bases"),
    coordinates="1-based, inclusive; a feature with several segments is one row with blocks",
    columns=f"as `genbank`, and `{FEATURE_COLOR}`, which `genes` and `tile` use unless `color` is set. "
    "A feature with no direction has no strand",
    recognises=_recognises,
    read=_read,
    aliases=("dna",),
    fields=FIELDS | {"chrom": "the map label or the file's name", "name": "the feature's name"},
)
