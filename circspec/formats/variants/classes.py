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
# The words of callers and consortia, in lower case, at the start of a type such as DUP:TANDEM or h2hINV.
_SV_WORDS = {
    "DEL": "del(?:etion)?|cn0",
    "DUP": "(?:tandem[-_ ]?|[it])?dup(?:lication)?|tds?|cn[2-9]",
    "INV": "(?:h2h|t2t)?inv(?:ersion|dup)?",
    "INS": "ins(?:ertion)?|alu|line1|sva|mei",
    "TRA": "tra(?:ns(?:location)?)?|[ci]tx|interchrom(?:osomal)?",
}
AFTER_CALLER = r"(?:manta|(?:pbsv|svim|sniffles2|cutesv)\.)?"
# A longer pair of alleles is not a padded substitution in practice, and comparing it costs memory.
_LONGEST_PADDED = 10_000


def substitution(ref: pl.Expr, alt: pl.Expr) -> pl.Expr:
    """One of the six classes, such as `C>T`, or null unless exactly one base changes.

    Bases that both alleles share are padding, so `AC` to `AT` is `C>T`.
    """
    alleles = pl.struct(ref.cast(pl.String).alias("ref"), alt.cast(pl.String).alias("alt"))
    return alleles.map_batches(
        lambda each: substitution_of(base_changes(*each.struct.unnest())), return_dtype=pl.String, is_elementwise=True
    ).alias("substitution")


def base_changes(ref: pl.Series, alt: pl.Series) -> pl.Series:
    """Returns the old and the new base of each place that differs, as in `CT`. It is null for unequal lengths."""
    length = ref.str.len_chars()
    comparable = ((length == alt.str.len_chars()) & (length <= _LONGEST_PADDED)).fill_null(False)
    changes = pl.select(pl.when(comparable).then(ref)).to_series() + alt
    padded = (comparable & (length > 1)).arg_true()
    if len(padded):
        changes.scatter(padded, _changed_bases(ref.gather(padded), alt.gather(padded)))
    return changes


def substitution_of(changes: pl.Series) -> pl.Series:
    """Returns the class of each of the `base_changes`."""
    classes = {
        old + new: name
        for change, name in _SUBSTITUTIONS.items()
        for old in (change[0], change[0].lower())
        for new in (change[1], change[1].lower())
    }
    return changes.replace_strict(classes, default=None, return_dtype=pl.String).alias("substitution")


def _changed_bases(ref: pl.Series, alt: pl.Series) -> pl.Series:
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


def named_class(types: pl.Series) -> pl.Series:
    """Returns the `sv_class` that each type names. It is null for one that names none, such as BND or CNV."""
    spellings = types.drop_nulls().unique()
    if spellings.is_empty():
        return types
    # A type may follow its key, as in TYPE:DELETION, or a caller's name, as in MantaDEL:7 or pbsv.INS.12.
    word = pl.lit(spellings).str.to_lowercase().str.replace("^(?:.*;)?(?:sv)?type[:=]|^<", "")
    named = (
        pl.when(word.str.contains(f"^{AFTER_CALLER}(?:{words})(?:[^a-z]|$)")).then(pl.lit(name))
        for name, words in _SV_WORDS.items()
    )
    return types.replace_strict(spellings, pl.select(pl.coalesce(named)).to_series(), default=None)


def junction_class(intra: pl.Expr, distance: pl.Expr, left: pl.Expr, left2: pl.Expr, inserts: pl.Expr) -> pl.Expr:
    """Returns the `sv_class` of a junction whose second end is `distance` after its first.

    `left` and `left2` say for each end whether the sequence to its left is the joined one. `inserts` says that the
    junction adds no fewer bases than lie between its ends.
    """
    return (
        pl.when(~intra)
        .then(pl.lit("TRA"))
        .when(left == left2)
        .then(pl.lit("INV"))
        .when(left.is_null() | left2.is_null() | distance.is_null())
        .then(None)
        .when((distance == 0) | (left != (distance > 0)))
        .then(pl.lit("DUP"))
        .when(inserts)
        .then(pl.lit("INS"))
        .otherwise(pl.lit("DEL"))
    )
