"""Gives each ALT allele of a VCF a row, and finds the allele that stands for each record."""

from collections.abc import Mapping

import polars as pl

from circspec.formats.table import LINE, RECORD
from circspec.formats.text.cells import Cells
from circspec.formats.variants.vcf_fields import Header

NO_VARIANT = ["<*>", "<NON_REF>", "<X>"]
SEVERAL = "_several"  # whether the allele's record has others
ALT_INDEX = "_alt_index"  # the allele's place among the ALTs of its record, from 0
_TEXT_KEYS = ("SVTYPE", "CHR2", "STRANDS", "CT", "MATEID", "PARID")
_NUMBER_KEYS = ("END", "SVLEN", "POS2", "END2")
_PER_ALLELE_KEYS = ("SVTYPE", "SVLEN", "MATEID")


def allele_rows(cells: Cells, info: Mapping[str, pl.Series], block_lengths: pl.Series | None) -> pl.DataFrame:
    """Returns a row for each ALT: `RECORD`, `SEVERAL`, `ALT_INDEX`, the fixed fields, `LEN` and the INFO placing it.

    The first ALTs of all records come first, so that the few records with more do not move the others.
    """
    keys = [key for key in (*_TEXT_KEYS, *_NUMBER_KEYS) if key in info]
    fixed = [cells.required("CHROM"), cells.integers("POS"), *map(cells.labels, ("ID", "REF", "ALT")), cells.lines]
    rows = pl.DataFrame([*fixed, *(info[key] for key in keys)]).with_row_index(RECORD)
    several = rows["ALT"].str.contains(",", literal=True).fill_null(False)
    rows = rows.with_columns(
        several.alias(SEVERAL), pl.lit(0, pl.Int64).alias(ALT_INDEX), LEN=pl.lit(block_lengths, pl.Int64)
    )
    if several.any():
        rows = _split(rows, [key for key in _PER_ALLELE_KEYS if key in keys])
    numeric = [key for key in keys if key in _NUMBER_KEYS]
    numbers = Cells(cells.source, rows.select(pl.col(numeric).str.replace(",.*", ""), LINE))
    return rows.with_columns(
        *(numbers.integers(key, optional=True) if key in keys else _absent(key, pl.Int64) for key in _NUMBER_KEYS),
        *(pl.when(pl.col(key) != ".").then(key) if key in keys else _absent(key, pl.String) for key in _TEXT_KEYS),
    )


def _absent(name: str, dtype: type[pl.DataType]) -> pl.Expr:
    return pl.lit(None, dtype).alias(name)


def _split(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """A key with one entry gives it to every allele of the record."""
    several = rows.filter(SEVERAL).with_columns(pl.col("ALT").str.split(","))
    several = several.with_columns(pl.int_ranges(pl.col("ALT").list.len()).alias(ALT_INDEX)).explode("ALT", ALT_INDEX)
    several = several.with_columns(
        pl.when(pl.col(key).str.contains(",", literal=True))
        .then(pl.col(key).str.split(",").list.get(ALT_INDEX, null_on_oob=True))
        .otherwise(key)
        for key in keys
    )
    firsts, others = several.filter(pl.col(ALT_INDEX) == 0), several.filter(pl.col(ALT_INDEX) > 0)
    rows = rows.with_columns(rows[name].scatter(firsts[RECORD], firsts[name]) for name in ("ALT", *keys))
    return rows.vstack(others)


def block_lengths(samples: list[pl.Series], header: Header) -> pl.Series | None:
    """Returns the longest FORMAT LEN of each record, which since VCF 4.5 is the length of a reference block."""
    names = {"LEN", *(f"{sample}_LEN" for sample in header.columns)}
    lengths = [each for each in samples if each.name in names and each.dtype.is_integer()]
    return pl.DataFrame(lengths).max_horizontal() if lengths else None


def padding(ref: str, alt: str) -> tuple[int, int]:
    """Returns how many shared bases can go from the start and from the end. The base before the change stays."""
    ref, alt = ref.upper(), alt.upper()
    after = _shared_start(ref[:0:-1], alt[:0:-1])
    before = _shared_start(ref[: len(ref) - after], alt[: len(alt) - after])
    return max(before - 1, 0), after


def _shared_start(one: str, other: str) -> int:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def one_per_record(alleles: pl.DataFrame, rank: pl.Expr) -> pl.DataFrame:
    """Keeps each record's first allele of the highest `rank`, over the span of all its alleles."""
    if not alleles[SEVERAL].any():
        return alleles
    chosen = (
        alleles.with_row_index("row")
        .filter(SEVERAL)
        .with_columns(rank=rank)
        .group_by(RECORD)
        .agg(pl.col("row").get(pl.col("rank").arg_max()), pl.min("start"), pl.max("end"))
    )
    records = alleles.head(alleles.select(pl.max(RECORD)).item() + 1)
    if not chosen["row"].equals(chosen[RECORD]):
        records = alleles[records[RECORD].scatter(chosen[RECORD], chosen["row"])]
    return records.with_columns(records[name].scatter(chosen[RECORD], chosen[name]) for name in ("start", "end"))
