"""Finds the organism, the strain and the molecule in the header of a sequence."""

import re
from collections.abc import Mapping

from circspec.formats.table import Biosource, MoleculeKind

_LONGEST_HEADER = 200_000  # characters that are searched
_LONGEST_NAME = 120
_NO_NAME = re.compile(
    r"(?i)\W*|unknown( unclassified\.?)?|unspecified|unidentified|unnamed|none|null"
    r"|strain|isolate|genus species.*|organism|n/?a"
    r"|.*(synthetic|artificial|recombinant|other|natural DNA) ?(DNA )?(construct|sequences?|plasmid)\.?"
)
_SOURCE_FEATURE = re.compile(r"(?m)^(?:FT)? +source +\S.*((?:\n(?:FT)? {8,}.*)+)")
_QUALIFIER = re.compile(r'/(\w+)="((?:[^"]|"")*)"')
_MODIFIER = re.compile(r"\[([\w-]+)=([^\]]*)\]")
_STRAIN_KEYS = ("strain", "cultivar", "ecotype", "isolate")
# NCBI's titles: the organism, and then what the sequence is.
_TITLE = re.compile(
    r"(?:(?:UNVERIFIED|MAG|TPA\w*): )?(?P<organism>[A-Z][a-z]+ (?:[a-z]{3,}\b|sp\.).*?)"
    r"(?: (?:genomic )?DNA\b| chromosome| plasmid| chloroplast| plastid| mitochondri| genome| complete|, )"
    r".*\b(?:genome|sequence|assembly)\b"
)
_KINDS_BY_WORDS: dict[MoleculeKind, str] = {
    "plastid": r"(?i)chloroplast|plastid|plastome|apicoplast|chromoplast|cyanelle",
    "mitochondrion": r"(?i)mitochondri(on|al (DNA|genome))|mitogenome|kinetoplast",
    "plasmid": r"(?i)\b(mega)?plasmid\b|\bvector\b",
}
_KINDS_BY_DIVISION: dict[str, MoleculeKind] = {
    **dict.fromkeys(("PHG", "VRL"), "virus"),
    **dict.fromkeys(("BCT", "PRO"), "prokaryote"),
    "SYN": "plasmid",
}
_KINDS_BY_LINEAGE: dict[str, MoleculeKind] = {
    "Viruses": "virus",
    **dict.fromkeys(("Bacteria", "Archaea"), "prokaryote"),
    "Eukaryota": "eukaryote",
}
_VIRUS = re.compile(r"(?i)(virus|phage|viroid)\b")


def of_flat_file(text: str) -> Biosource | None:
    """Reads the header and the `source` feature of a GenBank or EMBL record."""
    text = text[:_LONGEST_HEADER]
    source = _SOURCE_FEATURE.search(text)
    pairs = _QUALIFIER.findall(re.sub(r"\n(?:FT)? +", " ", source[1])) if source else []
    qualifiers = {key: value.replace('""', '"') for key, value in pairs}
    named = re.search(r"(?m)^(?:  ORGANISM|OS) +(.*)", text)
    title = re.search(r"(?m)^(?:DEFINITION|DE) +(.*(?:\n(?:DE| {8}) +.*)*)", text)
    lineage = re.search(r"(?m)^(?:OC)? +(Viruses|Bacteria|Archaea|Eukaryota)\b", text)
    division = re.search(r"\s([A-Z]{3})(?:;| +\d+-)", text.partition("\n")[0].replace(" STD;", ""))
    kind = _KINDS_BY_LINEAGE[lineage[1]] if lineage else _KINDS_BY_DIVISION.get(division[1] if division else "")
    fallback = {"organism": named[1]} if named else {}
    return of_qualifiers(fallback | qualifiers, re.sub(r"\n(?:DE)? +", " ", title[1]) if title else "", kind)


def of_description(description: str) -> Biosource | None:
    """Reads what follows the name in a FASTA header: NCBI's title, or modifiers such as `[strain=K-12]`."""
    description = description[:1000]
    return of_qualifiers(dict(_MODIFIER.findall(description)), _MODIFIER.sub("", description).strip())


def of_qualifiers(given: Mapping[str, str], title: str = "", kind: MoleculeKind | None = None) -> Biosource | None:
    """`kind` is what the lineage says. An organelle or a plasmid replaces it."""
    in_title = _TITLE.match(title[:1000])
    organism = _name(given.get("organism")) or _name(in_title["organism"] if in_title else None)
    strain = next(filter(None, (_name(given.get(key)) for key in _STRAIN_KEYS)), None)
    plasmid = given.get("plasmid") or given.get("plasmid-name")
    if plasmid is None and (found := re.search(r"\b(?:[Pp]lasmid|[Vv]ector) (p(?!lasmid)[^\s,]+)", title)):
        plasmid = found[1].removesuffix(".")
    where = " ".join(given.get(key, "") for key in ("organelle", "genome", "location")) + " plasmid" * bool(plasmid)
    if kind is None and _VIRUS.search(organism or title):
        kind = "virus"
    # A title may name a gene or a protein that only belongs to an organelle.
    words = where if re.search(r"\b(?:gene|cds|mRNA|chromosome)\b", title) or kind == "virus" else f"{where} {title}"
    for text in (where, words):
        if own := next((each for each, sign in _KINDS_BY_WORDS.items() if re.search(sign, text)), None):
            return Biosource(organism, strain, _molecule(own, text, _name(plasmid)), own)
    chromosome = _name(given.get("chromosome"))
    found_any = organism or strain or kind
    return Biosource(organism, strain, chromosome and f"chromosome {chromosome}", kind) if found_any else None


def _molecule(kind: MoleculeKind, text: str, plasmid: str | None) -> str | None:
    if kind == "plasmid":
        return plasmid and f"plasmid {plasmid}"
    return "chloroplast" if kind == "plastid" and "chloroplast" in text.lower() else kind


def _name(text: str | None) -> str | None:
    text = " ".join((text or "").split())[:_LONGEST_NAME]
    return None if _NO_NAME.fullmatch(text) else text
