"""What a file says of itself, for references such as `${genome.organism}` and for the names of rings."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from circspec.formats.table import Biosource, Sequence, Table

HEADER_FIELDS = ("organism", "strain", "molecule", "title")

_LONGEST_LABEL = 28
_ENDINGS = re.compile(r"(?i)(\.[a-z][a-z0-9]{0,11}|\.2bit|\.[1m](?:coords|delta))?(\.(gz|bgz|bz2|xz))?$")
_SEPARATORS = "._- "
# Words that pipelines add to a name, which say nothing to the reader of a figure.
_PROCESSING = re.compile(
    r"(?i)sort(ed)?|filt(er(ed)?)?|dedup(ed)?|(mark|rm|no)dups?|recal|subsampled|final|clean(ed)?|norm|pass|"
    r"ann(otated)?|vep|out(put)?|results?|genomic|chrom|purple|hg\d\d|mm\d\d?|GRC[hm]\d\d|t?blast[npx]?|outfmt\d|"
    r"tsv|txt|csv|bed|vcf|gff3?|fa(sta)?|fna|bam|gbk?"
)
_SPECIES = re.compile(
    r"(?:Candidatus )?\[?[A-Z][a-z]++\]?(?![\d_-])(?: (?:x )?(?!sp\b|cf\b|aff\b|str\b)[a-z]{3,}(?![\w-]))?"
)
_NOT_LATIN = re.compile(r"(?i)virus|phage|viroid|vector|plasmid|\bbacterium|archaeon|metagenome|uncultured")


def label_of(path: Path) -> str:
    """Returns the name that a person would give a file's ring: `liver H3K27ac` for `liver_H3K27ac.sorted.bw`."""
    return _as_words(_stem(path))


def labels_of(paths: list[Path]) -> list[str]:
    """Names several files. If their own labels are equal or long, the words that all of them have are left out."""
    labels = [label_of(path) for path in paths]
    if len(set(labels)) == len(paths) and not any(label.endswith("…") for label in labels):
        return labels
    for texts in ([_stem(path) for path in paths], [path.as_posix() for path in paths]):
        labels = [_as_words(middle.replace("/", " ")) for middle in split_common(texts)[1]]
        if len(set(labels)) == len(paths):
            return labels
    return [path.name for path in paths]


def split_common(texts: list[str]) -> tuple[str, list[str], str]:
    """Returns the start and the end that all texts share, in whole words, and what lies between them in each."""
    if len(set(texts)) < 2:
        return "", texts, ""
    start = re.sub(r"[^/._ ]*$", "", _shared_start(texts))
    rests = [text[len(start) :] for text in texts]
    end = re.sub(r"^[^/._ ]*", "", _shared_start([rest[::-1] for rest in rests])[::-1])
    middles = [rest[: len(rest) - len(end)] for rest in rests]
    return (start, middles, end) if all(middles) else ("", texts, "")


def _shared_start(texts: list[str]) -> str:
    return os.path.commonprefix(texts)  # noqa: RUF071 (these are texts, and not paths)


def _stem(path: Path) -> str:
    return _ENDINGS.sub("", path.name, count=1) or path.name


def _as_words(stem: str) -> str:
    # A point between digits is part of a number, and so is the underscore of an accession.
    words = [word for word in re.split(r"(?<!\d)\.|\.(?!\d)|(?<!\b[A-Z]{2})(?<!\bGC[AF])_|\s", stem) if word]
    words = [word for word in words if not _PROCESSING.fullmatch(word)] or words or ["data"]
    label = " ".join(words).strip(_SEPARATORS) or stem
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1].rstrip(_SEPARATORS) + "…"


def escaped(text: str) -> str:
    """Keeps the stars of a text from making italics."""
    return text.replace("*", "\\*")


def main_biosource(sequences: Iterable[Sequence]) -> Biosource:
    """Returns what the header of the longest sequence says."""
    longest = max(sequences, key=lambda each: each.end, default=None)
    return (longest and longest.biosource) or Biosource()


def organism_title(source: Biosource) -> str | None:
    """Returns the organism with its species in italics, and then its strain unless the name has that already."""
    if source.organism is None:
        return None
    title = escaped(source.organism)
    if (species := _SPECIES.match(title)) and not _NOT_LATIN.search(title):
        title = f"*{species[0]}*{title[species.end() :]}"
    repeats_name = (source.strain or "").split()[:2] == source.organism.split()[:2]
    if source.strain and source.strain.casefold() not in source.organism.casefold() and not repeats_name:
        is_bare_number = source.strain[0].isdigit() and title[-1].isdigit()
        title = f"{title} {'strain ' if is_bare_number else ''}{escaped(source.strain)}"
    return title


def header_facts(sequences: Iterable[Sequence]) -> dict[str, str]:
    """Returns the `HEADER_FIELDS`, as texts for a title. One that the file does not give is empty."""
    source = main_biosource(sequences)
    plain = {"organism": source.organism, "strain": source.strain, "molecule": source.molecule}
    return {key: escaped(text or "") for key, text in plain.items()} | {"title": organism_title(source) or ""}


def samples_in(table: Table) -> list[str]:
    rows = table.rows
    return rows["sample"].drop_nulls().cast(str).unique(maintain_order=True).to_list() if "sample" in rows else []
