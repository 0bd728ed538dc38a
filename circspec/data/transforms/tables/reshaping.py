"""Steps that make several rows of one, or one of several."""

import re
from typing import Annotated

import polars as pl

from circspec.data.ledger import FILE, SEQ, SEQ2, SERIES, TABLE_ROW, with_one_weight
from circspec.data.scope import scope_of
from circspec.data.transforms.base import DataContext, Transform, check_made_rows
from circspec.data.transforms.order import group_span
from circspec.data.transforms.rowwise import check_computable
from circspec.data.transforms.statistics import with_numbers
from circspec.diagnostics import BadValueError, suggest
from circspec.expr import compile_column
from circspec.formats.table import LINE, LINK_COLUMNS, RECORD, WEIGHT
from circspec.spec.option_types import ColumnOrExpression, Text, as_list, doc

_ROW = "_row"
_SEPARATORS = (";", ",", "|", "/", "&", " ")


class Split(Transform, frozen=True):
    """Makes a row for each item of a list that is held in one cell."""

    split: Annotated[Text, doc("The column that holds the lists.")]
    separator: Annotated[
        Text | None,
        doc("The text between the items. Default: the commonest of `;`, `,`, `|`, `/` and `&`, or else a space."),
    ] = None

    reshapes = True
    is_rowwise = True

    @property
    def sources(self) -> list[str]:
        return [self.split]

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        scope = scope_of(rows, context.assembly, context.ledger)
        if rows.is_empty():
            return rows
        if self.split not in rows.columns or self.split.startswith("_"):
            raise BadValueError(f"there is no column '{self.split}'", suggest(self.split, scope.names, "columns"))
        if SEQ in rows.columns and self.split in LINK_COLUMNS:
            raise BadValueError(f"'{self.split}' cannot be split here", "make this the first step")
        cells = rows.select(scope.column(self.split).text()).to_series()
        separator = self.separator or _commonest_separator(cells)
        if added := int(cells.str.count_matches(separator, literal=True).sum()):
            check_made_rows(rows.height + added, rows.columns, "keep fewer rows first, with 'top' or 'filter'")
        item = pl.element().str.strip_chars()
        items = cells.str.split(separator).list.eval(item.filter(item != "")).alias(self.split)
        rows = context.ledger.drop(rows.with_columns(items), items.list.len().fill_null(0) == 0, "empty_list")
        return with_one_weight(rows.with_row_index(_ROW).explode(self.split, empty_as_null=False), _ROW).drop(_ROW)


def _commonest_separator(cells: pl.Series) -> str:
    """A space separates only if nothing else does, because it also follows commas."""
    counts = {mark: int(cells.str.contains(mark, literal=True).sum()) for mark in _SEPARATORS[:-1]}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else " "


class Aggregate(Transform, frozen=True):
    """Makes one row for each group. It keeps the columns that are the same within each group."""

    aggregate: Annotated[
        dict[str, ColumnOrExpression],
        doc("The expression for each new column, such as `{n: count(), change: mean(logFC)}`."),
    ]
    by: Annotated[
        ColumnOrExpression | list[ColumnOrExpression] | None,
        doc("The columns whose values make a group. Default: the sector, or the two sectors of a link."),
    ] = None

    reshapes = True

    @property
    def sources(self) -> list[str]:
        return [*(as_list(self.by) or ["chrom"]), *self.aggregate.values()]

    @property
    def makes_values(self) -> bool:
        return "value" in self.aggregate or len(self.aggregate) == 1

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        scope = scope_of(rows, context.assembly, context.ledger)
        by = list(dict.fromkeys(as_list(self.by))) or ["chrom", *(["chrom2"] if context.makes_links else [])]
        rows = rows.with_columns(compile_column(source, scope).expr.alias(source) for source in by)
        sectors = [seq for seq, name in ((SEQ, "chrom"), (SEQ2, "chrom2")) if seq in rows.columns and name in by]
        keys = list(dict.fromkeys([*by, *sectors, *([SERIES] if SERIES in rows.columns else [])]))
        made = {}
        for name, source in self.aggregate.items():
            check_computable(name, keys)
            made[name] = compile_column(source, scope).expr
        spans = {name: span for span in _spans(rows) if (name := span.meta.output_name()) not in keys}
        account = {WEIGHT: pl.sum(WEIGHT), FILE: pl.first(FILE), LINE: pl.first(LINE)}
        account |= {name: pl.min(name) for name in rows.columns if name.startswith(TABLE_ROW)}
        others = [name for name in rows.columns if name not in {*keys, *made, *spans, *account, RECORD}]
        groups = rows.group_by(keys, maintain_order=True)
        found = groups.agg(**(spans | made | account))
        for name in (name for name in made if found[name].dtype.is_nested()):
            if found[name].list.n_unique().max() != 1 and found.height:
                message = f"{self.aggregate[name]} differs within a group"
                raise BadValueError(message, "summarise it with count(), sum, mean, median, min, max or std")
            found = found.with_columns(pl.col(name).list.first())
        found = found.hstack(_constant_columns(rows, keys, others))
        if SEQ in rows.columns and not {SEQ, *([SEQ2] if SEQ2 in rows.columns else [])} <= set(found.columns):
            raise BadValueError("a group has rows on several sectors, so it has no place", "add 'chrom' to 'by'")
        return found.with_columns(value=found[next(iter(made))]) if len(made) == 1 else found

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str | None:
        if not self.makes_values:
            return name
        own = next(iter(self.aggregate))
        return re.sub(r"^count\(\)$", "Count", self.aggregate["value"]) if "value" in self.aggregate else own


def _spans(rows: pl.DataFrame) -> list[pl.Expr]:
    """A group of rows on sectors reaches from its first to its last position."""
    ends = [end for end in ("", "2") if {SEQ, f"start{end}", f"end{end}"} <= set(rows.columns)]
    return [edge for end in ends for edge in group_span(end)]


def _constant_columns(rows: pl.DataFrame, keys: list[str], names: list[str]) -> list[pl.Series]:
    names = [name for name in names if not rows.schema[name].is_nested() and rows.schema[name] != pl.Null]
    if not names:
        return []
    groups = rows.group_by(keys, maintain_order=True)
    counts, firsts = groups.agg(pl.col(names).n_unique()), groups.agg(pl.col(names).first())
    return [firsts[name] for name in names if (counts[name] == 1).all()]


class Zscore(Transform, frozen=True):
    """Standardises each row across its series, to a mean of 0 and a standard deviation of 1, as R's `scale` does."""

    zscore: Annotated[bool, doc("Whether the values are standardised.")]

    @property
    def needs_values(self) -> bool:
        return True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        if rows.height and len(context.series) < 2:
            raise BadValueError("a z-score needs several series", "list the columns in 'value', or set 'series'")
        rows = with_numbers(rows, "'zscore'")
        # In a long table, the rows at one place are one row of the matrix.
        is_wide = RECORD in rows.columns and rows[RECORD].n_unique() < rows.height
        keys = [RECORD] if is_wide else [SEQ, "start", "end"]
        finite = pl.when(pl.col("value").is_finite()).then("value")
        mean, spread = finite.mean().over(keys), finite.std().over(keys)
        is_flat = (finite.min().over(keys) == finite.max().over(keys)) & finite.is_not_null()
        return rows.with_columns(value=pl.when(is_flat).then(0.0).otherwise((pl.col("value") - mean) / spread))

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return "z-score"
