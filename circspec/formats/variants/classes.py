"""The classes of variants that figures colour by: `substitution` and `sv_class`."""

from __future__ import annotations

import polars as pl

# A change is named from the strand on which the reference base is a pyrimidine.
_SUBSTITUTIONS = {
    "CA": "C>A", "GT": "C>A",
    "CG": "C>G", "GC": "C>G",
    "CT": "C>T", "GA": "C>T",
    "TA": "T>A", "AT": "T>A",
    "TC": "T>C", "AG": "T>C",
    "TG": "T>G", "AC": "T>G",
}  # fmt: skip


def substitution(ref: pl.Expr, alt: pl.Expr) -> pl.Expr:
    """One of the six classes, such as `C>T`, or null unless exactly one base changes.

    Bases that both alleles share are padding, so `AC` to `AT` is `C>T`.
    """
    alleles = pl.struct(ref.cast(pl.String).alias("ref"), alt.cast(pl.String).alias("alt"))
    return alleles.map_batches(_classify, return_dtype=pl.String, is_elementwise=True).alias("substitution")


def _classify(alleles: pl.Series) -> pl.Series:
    ref = alleles.struct.field("ref")
    alt = alleles.struct.field("alt")
    changes = (ref + alt).str.to_uppercase()
    length = ref.str.len_chars()
    same_length = length == alt.str.len_chars()
    padded = (same_length & (length > 1)).arg_true()
    changes = changes.zip_with(same_length.fill_null(False), changes.clear(len(changes)))
    if len(padded):
        changes.scatter(padded, _changed_bases(ref.gather(padded), alt.gather(padded)))
    return changes.replace_strict(_SUBSTITUTIONS, default=None, return_dtype=pl.String)


def _changed_bases(ref: pl.Series, alt: pl.Series) -> pl.Series:
    """The old and the new base at each place where two alleles of one length differ."""
    old, new = pl.col("ref"), pl.col("alt")
    return (
        pl.DataFrame({"ref": ref, "alt": alt})
        .select(pl.all().str.to_uppercase().str.split(""))
        .with_row_index()
        .explode("ref", "alt")
        .group_by("index", maintain_order=True)
        .agg(change=(old + new).filter(old != new).str.join())
        .get_column("change")
    )
