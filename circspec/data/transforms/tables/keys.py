"""Matches the names in one table to those in another."""

from collections.abc import Callable

import polars as pl

from circspec.data.transforms.base import DataContext
from circspec.diagnostics import counted, listing

# The ids of Ensembl, RefSeq and GenBank proteins. AL121578.2 and AL121578.3 are two genes, and no versions.
_VERSIONED = r"^(ENS[A-Z]*\d+|[A-Z]{2}_\d+|[A-Z]{3}\d{5,})\.\d+$"
# Ever looser spellings of a name, with what each ignores.
_SPELLINGS: dict[str, Callable[[pl.Series], pl.Series]] = {
    "case": lambda names: names.str.strip_chars().str.to_lowercase(),
    "the version": lambda names: names.str.strip_chars().str.replace(_VERSIONED, "$1"),
}


def respelled(names: pl.Series, known: pl.Series, context: DataContext) -> pl.Series:
    """Spells the names as `known` does, where they differ from only one of those, and only in case or version."""
    known = known.drop_nulls().unique(maintain_order=True)
    for ignored, loosely in _SPELLINGS.items():
        unknown = names.filter(~names.is_in(known.implode())).drop_nulls().unique(maintain_order=True)
        if unknown.is_empty():
            break
        loose = loosely(known)
        is_clear = loose.is_unique()
        if not is_clear.any():
            continue
        meant = loosely(unknown).replace_strict(loose.filter(is_clear), known.filter(is_clear), default=None)
        if meant.count():
            old, new = unknown.filter(meant.is_not_null()), meant.drop_nulls()
            names = names.replace(old, new)
            pairs = listing((f"'{own}' for {other}" for own, other in zip(old.head(2), new, strict=False)), 2)
            message = f"{counted(len(old), 'name')} matched only with {ignored} ignored, such as {pairs}"
            context.ledger.log.note("loose_match", message, context.node.place)
    return names


def examples(names: pl.Series) -> str:
    return listing((f"'{name}'" for name in names.drop_nulls().unique(maintain_order=True).head(3)), 3) or "none"
