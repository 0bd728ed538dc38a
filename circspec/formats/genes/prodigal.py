"""Reads the line in which Prodigal gives a sequence's length and its FASTA header."""

import re

from circspec.formats.sequences.fasta import says_circular
from circspec.formats.table import Sequence

SEQUENCE_DATA = (
    rb'seqnum=(?P<number>\d+);seqlen=(?P<length>\d{1,15});seqhdr="(?P<header>.*?)"(?:;version=.*)?(?m:[ \t]*$)'
)


def sequence_in(found: re.Match[bytes]) -> Sequence:
    header = found["header"].decode()
    name = re.split(r"\s", header)[0] or f"Prodigal_Seq_{found['number'].decode()}"
    return Sequence(name, int(found["length"]), circular=says_circular(header))
