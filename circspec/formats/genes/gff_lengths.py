"""Finds the sequences that a GFF file declares, with their lengths and their organism."""

import re
from collections.abc import Iterable
from itertools import islice

import polars as pl

from circspec.common.records import replace
from circspec.formats.genes.gff_attributes import unescaped
from circspec.formats.genes.hierarchy import first_of, has_type
from circspec.formats.genes.prodigal import SEQUENCE_DATA, sequence_in
from circspec.formats.sequences.biosource import of_qualifiers
from circspec.formats.table import Sequence

_REGION = re.compile(rb"##sequence-region[ \t]+(\S+)[ \t]+(\d{1,15})[ \t]+(\d{1,15})")
_PRODIGAL = re.compile(rb"# Sequence Data: " + SEQUENCE_DATA)
_ALWAYS_WHOLE = ("chromosome", "databank_entry")
_MAY_BE_WHOLE = ("contig", "supercontig", "scaffold")
_GENE_PARTS = r"(?i)gene|RNA|transcript|CDS|exon|match"
_ORGANISM = re.compile(r"#[#! ]*(?:organism|species) +(?!https?:)(\S.*)")
_SOURCE_KEYS = (
    "organism",
    "strain",
    "cultivar",
    "ecotype",
    "isolate",
    "genome",
    "organelle",
    "plasmid-name",
    "plasmid",
)
_MOST_DESCRIBED = 1000


def declared_sequences(commented: Iterable[Sequence], rows: pl.DataFrame) -> dict[str, Sequence]:
    """Takes the lengths that comments give, and else those of rows that stand for a whole sequence."""
    declared = {each.name: each for each in commented}
    circular = first_of(rows, "Is_circular").str.to_lowercase().is_in(["true", "1"]).fill_null(False)
    is_source = (first_of(rows, "gbkey") == "Src").fill_null(False)
    at_start = rows.filter((pl.col("start") == 0) | is_source)
    # A record may have several sources, and a chromosome's first contig starts at its first base too.
    whole = (
        at_start.filter(_is_landmark(at_start) | is_source | circular)
        .group_by("chrom", maintain_order=True)
        .agg(pl.min("start"), pl.max("end"), circular=circular.any())
        .filter(pl.col("start") == 0)
    )
    if whole.is_empty():
        return declared
    last_starts = dict(rows.group_by("chrom").agg(pl.max("start")).iter_rows())
    for name, _, end, is_circular in whole.iter_rows():
        if name in declared:
            declared[name] = replace(declared[name], circular=is_circular or declared[name].circular)
        elif is_circular or last_starts[name] < end:
            declared[name] = Sequence(name, end, circular=is_circular)
    return declared


def with_biosources(declared: dict[str, Sequence], rows: pl.DataFrame, head: list[str]) -> dict[str, Sequence]:
    """Bakta names the organism in a comment. NCBI's `region` rows have the strain and the molecule."""
    named = next(filter(None, map(_ORGANISM.match, head)), None)
    shared = {"organism": named[1].replace("_", " ")} if named else {}
    keys = [key for key in _SOURCE_KEYS if key in rows.columns]
    own: dict[str, dict[str, str]] = {}
    if keys:
        regions = rows.filter(pl.col("type").is_in(["region", "source", "chromosome"]), pl.col("start") == 0)
        for chrom, *values in regions.select("chrom", pl.col(keys).cast(pl.String)).head(_MOST_DESCRIBED).iter_rows():
            own[chrom] = {key: value for key, value in zip(keys, values, strict=True) if value}
    described = islice(declared.items(), _MOST_DESCRIBED if shared or own else 0)
    return declared | {
        name: replace(each, biosource=of_qualifiers(shared | own.get(name, {}))) for name, each in described
    }


def sequences_in_comments(features: bytes) -> dict[str, Sequence]:
    end = features.find(b"\n", features.rfind(b"#") + 1)
    end = len(features) if end < 0 else end
    declared = {each.name: each for each in map(sequence_in, _PRODIGAL.finditer(features, 0, end))}
    for name, first, last in _REGION.findall(features, 0, end):
        name = unescaped(pl.Series([name.decode()]))[0] if b"%" in name else name.decode()
        own = Sequence(name, int(last), max(int(first) - 1, 0))
        earlier = declared.get(name, own)  # files of several regions may have been joined
        declared[name] = replace(earlier, start=min(earlier.start, own.start), end=max(earlier.end, own.end))
    return declared


def _is_landmark(rows: pl.DataFrame) -> pl.Expr:
    """Whether a row stands for its sequence. A contig with a name of its own is only a part of the sequence."""
    chrom, names = pl.col("chrom"), [first_of(rows, key) for key in ("ID", "Name")]
    has_its_name = pl.any_horizontal((name == chrom) | name.str.ends_with(":" + chrom) for name in names)
    mentions_it = pl.any_horizontal(name.str.contains(chrom, literal=True) for name in names)
    is_nameless = pl.all_horizontal(name.is_null() for name in names)
    return (
        pl.col("type").is_in(_ALWAYS_WHOLE)
        | (pl.col("type").is_in(_MAY_BE_WHOLE) & (is_nameless | mentions_it))
        | (has_its_name & ~has_type(rows, _GENE_PARTS))
    ).fill_null(False)
