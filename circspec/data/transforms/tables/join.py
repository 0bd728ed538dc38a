"""Adds the columns of another file."""

from typing import Annotated

import polars as pl

from circspec.common.columns import evaluate
from circspec.data.ledger import TABLE_ROW, with_one_weight
from circspec.data.scope import scope_of
from circspec.data.transforms.base import DataContext, Transform, check_made_rows
from circspec.data.transforms.tables.keys import examples, respelled
from circspec.diagnostics import BadValueError, counted, listing, suggest
from circspec.expr import Scope, compile_column
from circspec.formats.table import LINK_COLUMNS, LOG10, WEIGHT, Request
from circspec.spec.option_types import ColumnOrExpression, as_list, doc
from circspec.spec.source import Data

_KEY, _ROW, _MATCH = "_key", "_row", "_match"
_BETWEEN = "\x1f"  # the parts of a key


class Join(Transform, frozen=True):
    """Adds the columns of another file to the rows that have the same key. Rows with no match stay."""

    join: Annotated[Data, doc("The file whose columns are added.")]
    by: Annotated[
        ColumnOrExpression | list[ColumnOrExpression] | dict[str, ColumnOrExpression] | None,
        doc(
            "The key: a column that both tables have, a list of them, or `{column here: column there}`. Default: the "
            "only column that both have."
        ),
    ] = None

    reshapes = True
    is_rowwise = True

    @property
    def sources(self) -> list[str]:
        return list(self.by) if isinstance(self.by, dict) else as_list(self.by)

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        inputs = context.read(self.join, "join", Request("columns"))
        other = pl.concat([each.table.rows for each in inputs], how="diagonal_relaxed")
        name = listing(each.path or "the joined rows" for each in inputs)
        keys = (
            self.by if isinstance(self.by, dict) else {key: key for key in self.sources or _shared(rows, other, name)}
        )
        own, theirs = _keys(rows, other, keys, name, context)
        same = _same_columns(rows, other, own, theirs)
        added = _added_columns(rows, other.drop(same), keys, context)
        right = pl.DataFrame([*added, theirs.alias(_KEY)]).with_columns(pl.int_range(pl.len()).alias(_MATCH))
        right = right.drop_nulls(_KEY).unique([_KEY, *added.columns], keep="first", maintain_order=True)
        copies = (
            own.replace_strict(*right[_KEY].value_counts(), default=0)
            if right.height
            else pl.zeros(len(own), pl.UInt32, eager=True)
        )
        if (total := int(copies.fill_null(0).cast(pl.Int64).clip(1).sum())) > rows.height:
            remedy = "add a column to 'by', so that the file has one row for each key"
            check_made_rows(total, [*rows.columns, *added.columns], remedy)
        _check(rows, own, theirs, copies, name, context)
        joined = rows.with_columns(own.alias(_KEY)).with_row_index(_ROW)
        joined = joined.join(right, on=_KEY, how="left", maintain_order="left_right")
        # Categories that the file lists keep its order.
        listed = [
            column for column in dict.fromkeys((*keys, *same, *added.columns)) if joined.schema.get(column) == pl.String
        ]
        joined = joined.with_columns(pl.col(_MATCH).alias(TABLE_ROW + column) for column in listed)
        return (with_one_weight(joined, _ROW) if joined.height > rows.height else joined).drop(_KEY, _ROW, _MATCH)


def _shared(rows: pl.DataFrame, other: pl.DataFrame, name: str) -> list[str]:
    theirs = [column for column in other.columns if not column.startswith("_")]
    shared = [column for column in theirs if column in rows.columns]
    if len(shared) != 1:
        message = f"the rows and {name} share {'the columns ' + listing(shared) if shared else 'no column'}"
        raise BadValueError(message, f"name the key in 'by', as in {{name: {theirs[0] if theirs else 'id'}}}")
    return shared


def _keys(
    rows: pl.DataFrame, other: pl.DataFrame, keys: dict[str, str], name: str, context: DataContext
) -> tuple[pl.Series, pl.Series]:
    """Returns the key of each row, and of each row of the other table."""
    if not keys:
        raise BadValueError("'by' names no column", "name the column that both tables have")
    scope, their_scope = (
        scope_of(rows, context.assembly, context.ledger),
        Scope(other.schema, {}, empty=other.is_empty()),
    )
    parts = []
    for here, there in keys.items():
        try:
            theirs = _texts(other, compile_column(there, their_scope).text())
        except BadValueError:
            hint = suggest(there, their_scope.names, "columns") + f"; if its name differs, write by: {{{here}: NAME}}"
            raise BadValueError(f"{name} has no column '{there}'", hint) from None
        own = _texts(rows, compile_column(here, scope).text())
        if here in ("chrom", "chrom2"):
            own, theirs = _as_sectors(own, context), _as_sectors(theirs, context)
        parts.append((respelled(own, theirs, context), theirs))
    own, theirs = (pl.select(pl.concat_str(side, separator=_BETWEEN)).to_series() for side in zip(*parts, strict=True))
    return own, theirs


def _texts(rows: pl.DataFrame, text: pl.Expr) -> pl.Series:
    return evaluate(rows, text).replace("", None)


def _as_sectors(names: pl.Series, context: DataContext) -> pl.Series:
    """Changes each spelling of a sector to its own name."""
    assembly = context.assembly
    found = {name: assembly.names.find(name) for name in names.drop_nulls().unique()}
    return names.replace({name: assembly.sequences[own[0]].name for name, own in found.items() if len(own) == 1})


def _same_columns(rows: pl.DataFrame, other: pl.DataFrame, own: pl.Series, theirs: pl.Series) -> list[str]:
    """Returns the columns that both tables have, with the same value for every key."""

    def pairs(table: pl.DataFrame, keys: pl.Series, name: str) -> pl.DataFrame:
        # Two values of a key are enough to show a difference, and more would multiply in the join.
        return pl.DataFrame({_KEY: keys, _MATCH: table[name].cast(pl.String)}).unique().group_by(_KEY).head(2)

    shared = [name for name in other.columns if name in rows.columns and not name.startswith("_")]
    shared = [name for name in shared if not (rows.schema[name].is_nested() or other.schema[name].is_nested())]
    both = {name: pairs(rows, own, name).join(pairs(other, theirs, name), on=_KEY) for name in shared}
    return [name for name, found in both.items() if found[_MATCH].eq_missing(found[_MATCH + "_right"]).all()]


def _added_columns(rows: pl.DataFrame, other: pl.DataFrame, keys: dict[str, str], context: DataContext) -> pl.DataFrame:
    """The rows keep their own columns. One of the file that has the same name gets the prefix `joined_`."""
    repeated_keys = {there for here, there in keys.items() if there == here or there in rows.columns}
    names = {name: name for name in other.columns if not name.startswith("_") and name not in repeated_keys}
    # Rows that have their places do not get a second end from the file.
    taken = {*rows.columns, *(LINK_COLUMNS if "start" in rows.columns else ())}
    for name in names:
        while names[name] in taken or (names[name] != name and names[name] in other.columns):
            names[name] = f"joined_{names[name]}"
    if renamed := [new for old, new in names.items() if new != old]:
        message = f"the rows already have some of the file's columns, which are added as {listing(renamed, 8)}"
        context.ledger.log.note("joined_columns", message, context.node.place)
    names |= {LOG10 + old: LOG10 + new for old, new in names.items() if LOG10 + old in other.columns}
    return pl.DataFrame([other[old].alias(new) for old, new in names.items()])


def _check(
    rows: pl.DataFrame, own: pl.Series, theirs: pl.Series, copies: pl.Series, name: str, context: DataContext
) -> None:
    """`copies` is the number of matches of each row."""
    log, place = context.ledger.log, context.node.place
    own, theirs, copies = *(keys.str.replace_all(_BETWEEN, ", ") for keys in (own, theirs)), copies.fill_null(0)
    if own.count() and not copies.sum() and context.part is None:
        message = f"no row has a match in {name}: the rows have {examples(own)}, and it has {examples(theirs)}"
        raise BadValueError(message, "check the columns in 'by'")
    if unmatched := int(rows[WEIGHT].filter(copies == 0).sum()):
        context.ledger.unmatched += unmatched
        blank = int(rows[WEIGHT].filter(own.is_null()).sum())
        why = [f"such as {examples(own.filter(copies == 0))}"] if blank < unmatched else []
        if blank:
            why.append(f"{blank:,} with no key")
        message = (
            f"{unmatched:,} of {counted(int(rows[WEIGHT].sum()), 'row')} found no match in {name} ({'; '.join(why)})"
        )
        log.note("no_match", message, place, "they stay, with the file's columns missing")
    if (copies > 1).any():
        message = f"keys repeat in {name}, such as {examples(own.filter(copies > 1))}, "
        message += f"so {rows.height:,} rows become {copies.clip(1).sum():,}"
        log.warn("repeated_key", message, place, "add a column to 'by', or remove the repeats from the file")
