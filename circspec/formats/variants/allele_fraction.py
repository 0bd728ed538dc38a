"""Finds the tumour among the samples of a VCF, and the fraction of its reads that have each variant."""

import re
from collections.abc import Iterable

import polars as pl

from circspec.formats.text.cells import Cells
from circspec.formats.variants.vcf_alleles import ALT_INDEX, SEVERAL
from circspec.formats.variants.vcf_fields import FIXED, Header, parse_header

ALLELE_FRACTION = "allele_fraction"
_TUMOUR = re.compile(r"(?i:tumou?r|cancer)|(?<![A-Za-z])T\d?$")
_NORMAL = re.compile(r"(?i:normal|germline|control|blood|reference)|(?<![A-Za-z])(?:N|R|BL)\d?$")
_SOMATIC_LINE = re.compile(r"(?i)##(tumor_sample=|INFO=<ID=SOMATIC\b|purpleVersion|source=.*(mutect|somatic))")
# INFO's AF is the frequency in a population, so it is not among these.
_FRACTIONS = ("VAF", "AF", "FA", "PM")
_DEPTHS = (("AD_1", "AD_2"), ("RD", "AD"), ("AD", "AD_2"), ("RO", "AO"), ("TAR_1", "TIR_1"))


def tumour_sample(header: Header) -> str | None:
    """Returns the sample that the header or its own name says is the tumour, or else the only one that may be."""
    samples = header.columns[len(FIXED) + 1 :]
    if header.tumour in samples:
        return header.tumour
    others = [name for name in samples if not _NORMAL.search(name)] if len(samples) > 1 else samples
    found = [name for name in others if _TUMOUR.search(name)] or others
    return found[0] if len(found) == 1 else None


def is_somatic(lines: Iterable[str], name: str) -> bool:
    """Whether the first lines of a VCF, or its name, say that it has the variants of a tumour."""
    if re.search(r"(?i)germline", name):
        return False
    lines = [line[:2000] for line in lines if line.startswith("#")]
    samples = parse_header(lines).columns[len(FIXED) + 1 :]
    is_pair = len(samples) == 2 and any(map(_TUMOUR.search, samples)) and any(map(_NORMAL.search, samples))
    return is_pair or bool(re.search(r"(?i)somatic|tumou?r|mutect", name)) or any(map(_SOMATIC_LINE.match, lines))


def with_allele_fraction(
    records: pl.DataFrame, alleles: pl.DataFrame, cells: Cells, of_samples: list[pl.Series], header: Header
) -> pl.DataFrame:
    """`alleles` has the allele that stands for each record, and `of_samples` are the FORMAT columns."""
    sample = tumour_sample(header)
    if sample is None or ALLELE_FRACTION in records.columns:
        return records
    prefix = "" if len(header.columns) == len(FIXED) + 2 else f"{sample}_"
    columns = {column.name: column for column in of_samples}

    def of_sample(key: str) -> pl.Expr:
        return pl.lit(columns.get(prefix + key)).cast(pl.Float64, strict=False)

    def of_base(allele: str) -> pl.Expr:
        """Strelka counts the reads of each base."""
        return pl.coalesce(pl.when(pl.col(allele) == base).then(of_sample(f"{base}U_1")) for base in "ACGT")

    depths = [*((of_sample(ref), of_sample(alt)) for ref, alt in _DEPTHS), (of_base("REF"), of_base("ALT"))]
    fraction = pl.coalesce(*map(of_sample, _FRACTIONS), *(alt / (ref + alt) for ref, alt in depths))
    if (several := alleles[SEVERAL]).any():
        own = _of_one_allele(cells.filter(several), sample, alleles[ALT_INDEX].filter(several))
        spread = own.clear(records.height).scatter(several.arg_true(), own)
        fraction = pl.when(several).then(spread).otherwise(fraction)
    found = records.with_columns(pl.when(fraction.is_between(0, 1)).then(fraction).alias(ALLELE_FRACTION))
    # Every part of a large file must get the same columns, so this does not depend on the values.
    keys = {*_FRACTIONS, "AD", "AO", "TIR", "AU"}
    return found if keys & header.format.keys() else records


def _of_one_allele(cells: Cells, sample: str, index: pl.Series) -> pl.Series:
    """Returns the fraction of one of several ALTs. It parses the text, since only a list's start has columns."""
    keys, fields = (pl.col(name).str.split(":") for name in ("FORMAT", sample))

    def numbers(key: str) -> pl.Expr:
        at = keys.list.eval(pl.element() == key).list.arg_max()
        text = pl.when(keys.list.contains(key)).then(fields.list.get(at, null_on_oob=True))
        return text.str.split(",").cast(pl.List(pl.Float64), strict=False).alias(key)

    def own(key: str, shift: int = 0) -> pl.Expr:
        return pl.col(key).list.get(pl.lit(index) + shift, null_on_oob=True)

    lists = cells.frame.select(map(numbers, (*_FRACTIONS, "RD", "AD", "RO", "AO")))
    apart = [
        own(alt) / (pl.col(ref).list.first() + pl.col(alt).list.sum()) for ref, alt in (("RD", "AD"), ("RO", "AO"))
    ]
    after_ref = pl.when(pl.col("RD").is_null()).then(own("AD", 1) / pl.col("AD").list.sum())
    return lists.select(pl.coalesce(*map(own, _FRACTIONS), after_ref, *apart)).to_series()
