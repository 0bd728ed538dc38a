"""Finds columns by the headers that tables commonly use."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from circspec.formats.text.splitting import column_name


def word_list(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Each list is in order of preference, and in the form that `normalize_header` gives.
_CHROM = word_list(
    "chrom chr chromosome seqnames seqname seqid chromosomename chromosomescaffoldname chrname chromname chrid "
    "chromid contig scaffold scaf sector contigid contigname scaffoldname sequencename referencename refname rname "
    "genoname linkagegroup lg seq sequence segment"
)
_START = word_list(
    "start chromstart startpos startposition posstart chrstart begin txstart genestart locstart genostart binstart "
    "windowstart winstart regionstart seqstart transcriptstart startcoord from left"
)
_END = word_list(
    "end chromend endpos endposition posend chrend stop txend geneend locend genoend binend windowend winend "
    "regionend seqend transcriptend endcoord stoppos stopposition to right"
)
_POSITION = word_list(
    "pos position bp basepairlocation genpos chrpos ps coordinate coord location site mid midpoint breakpoint "
    "breakpos break fragmentmid x"
)

COMMON_HEADERS: Mapping[str, tuple[str, ...]] = {
    "chrom": _CHROM,
    "start": _START,
    "end": _END,
    "position": _POSITION,
    "locus": word_list("region locus location coordinates coords position pos interval breakpoint"),
    "value": word_list("value values val datavalue y signal depth coverage count counts density log2 log2ratio score"),
    "name": word_list(
        "name label genename genesymbol symbol gene hgncsymbol hugosymbol associatedgenename externalgenename text "
        "repname feature snp rsid marker id geneid"
    ),
    "score": ("score",),
    "strand": ("strand", "orientation"),
    "type": ("type",),
    "options": ("options",),
    "length": word_list("length len size chromsize chromlength seqlength seqlengths sequencelength"),
    "color": ("color", "colour"),
    "from": word_list("from source origin src sender"),
    "to": word_list("to target destination dest dst receiver"),
    "member": word_list("leaf tip taxon species sample strain isolate"),
    "group": word_list("group category class clade"),
    "weight": word_list("weight freq frequency n flow amount"),
}
# How the two ends of a link are told apart: chr1 and chr2, chromA and chromB, source_chr and target_chr.
_LINK_END_PATTERNS = (
    *(("{}1", "{}2"), ("{}a", "{}b"), ("{}", "{}2"), ("{}", "{}1"), ("{}", "{}b"), ("{}x", "{}y")),
    *(("from{}", "to{}"), ("{}from", "{}to"), ("source{}", "target{}"), ("{}source", "{}target")),
    *(("left{}", "right{}"), ("{}left", "{}right"), ("query{}", "target{}"), ("query{}", "subject{}")),
    *(("ref{}", "query{}"), ("q{}", "t{}"), ("q{}", "s{}"), ("a{}", "b{}"), ("first{}", "second{}")),
    *(("{}5p", "{}3p"), ("start{}", "end{}"), ("{}start", "{}end"), ("{}", "mate{}"), ("{}", "other{}")),
)
# The headers of Juicer, InFusion, JAFFA, PRADA, SOAPfuse and deFuse, which follow no such pattern.
_OWN_LINK_HEADERS = (
    {"chrom": "chr1", "start": "x1", "end": "x2", "chrom2": "chr2", "start2": "y1", "end2": "y2"},
    {"chrom": "ref1", "start": "breakpos1", "chrom2": "ref2", "start2": "breakpos2"},
    {"chrom": "chrom1", "start": "base1", "chrom2": "chrom2", "start2": "base2"},
    {"chrom": "achr", "start": "junctiona", "chrom2": "bchr", "start2": "junctionb"},
    {"chrom": "upchr", "start": "upgenomepos", "chrom2": "dwchr", "start2": "dwgenomepos"},
    {
        "chrom": "genechromosome1",
        "start": "genomicbreakpos1",
        "chrom2": "genechromosome2",
        "start2": "genomicbreakpos2",
    },
)
_MARKED_CHROM = re.compile(r"(.*?)(?:chromosome|chrom|chr|scaffold|scaf|contig)(.*)")
_ASSEMBLY = re.compile(r"(hg|mm|grc[hm]|\bb|build)\d|\d\d|\b(old|new)\b")  # two of them give one place twice
# Names that often mean something else.
AMBIGUOUS_HEADERS = frozenset(word_list("x to from left right seq sequence segment site location bp ps mid break"))
_KNOWN = frozenset(word for words in COMMON_HEADERS.values() for word in words if len(word) > 2)
_SAMPLE = "(?:sample|file|patient|individual|subject|donor|case|strain|isolate|replicate|batch)(?:id|name|no|number)?"
_POSITION_ROLES = ("chrom", "start", "end", "position", "locus", "strand")

Suits = Callable[[str, str], bool]  # whether a column, by name, holds what a role needs


@lru_cache(maxsize=4096)
def normalize_header(header: str) -> str:
    """Removes case, punctuation and the unit bp from a header, for comparison."""
    return re.sub(r"[\W_]", "", re.sub(r"[(\[]bp[)\]]|(?<=[a-z]{3})[_.]+bp\.?$", "", header.casefold()))


def is_common_header(header: str) -> bool:
    word = normalize_header(header)
    return (
        word in _KNOWN or word == "bp" or re.sub("[12ab]$", "", word) in (*_START, *_END, "pos", "chrom", "breakpoint")
    )


def names_position(header: str) -> bool:
    """Whether the whole header is a usual name for a sequence or a position."""
    return any(find_by_role([header], role) for role in ("chrom", "start", "end", "position", "locus"))


def names_value(header: str) -> bool:
    return any(find_by_role([header], role) for role in ("value", "weight"))


def names_sample(header: str) -> bool:
    """Whether a header says that its cells are samples or files, which may be numbered just as chromosomes are."""
    return re.fullmatch(_SAMPLE, normalize_header(header)) is not None


def names_amount(header: str) -> bool:
    """Whether a header says that its numbers are something other than positions."""
    return any(find_by_part([header], role) for role in ("value", "weight", "length"))


def find(names: Sequence[str], words: Sequence[str]) -> str | None:
    """Returns the column that matches the earliest of `words`."""
    by_word = {normalize_header(name): name for name in reversed(names)}
    return next((by_word[word] for word in words if word in by_word), None)


def find_by_role(names: Sequence[str], role: str, pattern: str = "{}") -> str | None:
    words = [pattern.format(word) for word in COMMON_HEADERS[role]]
    return role if pattern == "{}" and role in names else find(names, words)


def find_by_part(names: Sequence[str], role: str) -> str | None:
    """Finds the only column whose header contains a common name for `role`, as `SNP_Pos_hg19` or `peakStart` does."""
    wanted = set(COMMON_HEADERS[role]) - AMBIGUOUS_HEADERS
    found = [name for name in names if wanted & {part.lower() for part in re.findall("[A-Z]?[a-z]+|[A-Z]+", name)}]
    return found[0] if len(found) == 1 else None


def find_interval(names: Sequence[str], pattern: str = "{}", suits: Suits = lambda role, name: True) -> dict[str, str]:
    """Finds the columns that give an interval, or one end of a link. A single position or a locus is its `start`."""
    found = {}
    for role in _POSITION_ROLES:
        left = list(names)
        while (name := find_by_role(left, role, pattern)) and not suits(role, name):
            left.remove(name)
        if name:
            found[role] = name
    position, locus = found.pop("position", None), found.pop("locus", None)
    if "start" not in found and position:
        found["start"] = position
    if locus and not {"chrom", "start"} <= found.keys():
        found["chrom"] = found["start"] = locus
    return found


def find_link_ends(names: Sequence[str], suits: Suits = lambda role, name: True) -> dict[str, str]:
    for headers in _OWN_LINK_HEADERS:
        found = {role: name for role, word in headers.items() if (name := find(names, [word]))}
        if len(found) == len(headers):
            return found
    for patterns in (*_LINK_END_PATTERNS, *_marked_ends(names, suits)):
        first, second = (find_interval(names, pattern, suits) for pattern in patterns)
        if all("chrom" in end and "start" in end for end in (first, second)):
            return first | {f"{role}2": name for role, name in second.items()}
    return {}


def _marked_ends(names: Sequence[str], suits: Suits) -> list[tuple[str, ...]]:
    """Returns the patterns of two ends with marks of their own, as in mouse_chr and rat_chr, or chrL and chrR."""
    # Beside a plain chrom, such columns describe its rows.
    if find_by_role(names, "chrom"):
        return []
    marks = (_MARKED_CHROM.fullmatch(normalize_header(name)) for name in names)
    patterns = dict.fromkeys(f"{mark[1]}{{}}{mark[2]}" for mark in marks if mark)
    ends = tuple(each for each in patterns if {"chrom", "start"} <= find_interval(names, each, suits).keys())
    return [ends] if len(ends) == 2 and not any(map(_ASSEMBLY.search, ends)) else []


def unique_names(headers: Sequence[str]) -> list[str]:
    """Returns a usable name for each column: a blank one is numbered, and a repeated one gets `_2`, `_3` and so on."""
    names: dict[str, None] = {}
    for index, header in enumerate(headers):
        # A leading underscore marks internal columns, and Polars treats `*` and `^...$` as patterns.
        name = stem = re.sub("^'(.*)'$", r"\1", header).lstrip("_#*^ ").strip() or column_name(index)
        copy = 1
        while name in names:
            copy += 1
            name = f"{stem}_{copy}"
        names[name] = None
    return list(names)
