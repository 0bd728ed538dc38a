"""The sector table: a row for each sector, whose columns order, group, label and size the sectors."""

import numpy as np
import polars as pl

from circspec.common.columns import evaluate
from circspec.common.records import replace
from circspec.data.named_rows import number_columns
from circspec.diagnostics import counted, error, listing
from circspec.expr import Scope, Term, compile_column
from circspec.formats.table import LINE, Request, Sequence
from circspec.formats.text.columns_key import chosen_role
from circspec.genome.assembly import Assembly, Origin
from circspec.genome.matching import match_names
from circspec.genome.selection import resolve
from circspec.inputs.files import Files, Input
from circspec.spec.ideograms import Ideograms
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list, natural_order

TABLE_KEYS = ("order_by", "group_by", "color_by", "label_by", "size_by")
_MOST_TRIED = 2000  # rows, to find the column of names


def read_table(options: Ideograms, node: Node, files: Files) -> Input | None:
    if options.table is None:
        return None
    return files.read(options.table, node / "table", Request("columns"))[0]


def own_sectors(table: Input) -> Assembly:
    """Returns a sector for each name, all of one size."""
    names = _names(table, None).drop_nulls().unique(maintain_order=True)
    if names.is_empty():
        raise table.node.error("no_sectors", "the table has no rows, so there are no sectors", "check the file")
    return Assembly(tuple(Sequence(name, 1) for name in names), Origin("nothing"))


def with_table(assembly: Assembly, table: Input | None, options: Ideograms, node: Node, files: Files) -> Assembly:
    """Gives each sequence its row, and applies the keys that read the rows."""
    if table is not None:
        names = _names(table, assembly)
        assembly = replace(assembly, table=_aligned(table, names, assembly, files), table_key=names.name)
    sequences = assembly.sequences
    if options.label_by is not None:
        labels = column_of(assembly, options.label_by, node / "label_by", "text")
        sequences = tuple(replace(each, label=own or each.label) for each, own in zip(sequences, labels, strict=True))
    if options.size_by is not None:
        sizes = _sizes(assembly, options.size_by, node / "size_by")
        sequences = tuple(replace(each, size=own) for each, own in zip(sequences, sizes, strict=True))
    order = pl.DataFrame({"seq": range(len(sequences))})
    if options.order_by is not None:
        keys = _as_ranks(column_of(assembly, options.order_by, node / "order_by"))
        order = order.sort(keys, nulls_last=True, maintain_order=True)
    if options.group_by is not None:
        groups = column_of(assembly, options.group_by, node / "group_by", "text")
        sequences = tuple(replace(each, group=own) for each, own in zip(sequences, groups, strict=True))
        if options.show and options.order_by is None:
            order = _as_shown(replace(assembly, sequences=sequences), options, node)
        if assembly.tree is None:
            order = _by_group(order, assembly, groups, options.order_by is None and not options.show)
    if options.order_by is None and (options.group_by is None or assembly.tree is not None):
        return replace(assembly, sequences=sequences)
    return replace(assembly, sequences=sequences, ranks=np.argsort(order["seq"].to_numpy()))


def _as_ranks(keys: pl.Series) -> pl.Series:
    """Text is in natural order, with chr2 before chr10."""
    if keys.dtype != pl.String:
        return keys
    ordered = sorted(keys.drop_nulls().unique(), key=natural_order)
    return keys.replace_strict(ordered, range(len(ordered)), default=None, return_dtype=pl.Int64)


def column_of(assembly: Assembly, source: str, node: Node, kind: str | None = None) -> pl.Series:
    """Evaluates a column or an expression for each sequence.

    `chrom` is its name, `size` its length, and `variance` that of the numbers in its row.
    """
    rows = assembly.table if assembly.table is not None else pl.DataFrame({LINE: [None] * len(assembly.sequences)})
    names = pl.Series([each.name for each in assembly.sequences], dtype=pl.String)
    derived = {
        "chrom": Term(pl.lit(names), "text"),
        "size": Term(pl.lit(pl.Series(assembly.lengths)), "number"),
    }
    if "variance" in source and (numbers := measures_of(assembly)):
        derived["variance"] = Term(
            pl.concat_list(pl.col(name).cast(pl.Float64) for name in numbers).list.var(), "number"
        )
    with node.blamed("bad_expression"):
        term = compile_column(source, Scope(rows.schema, derived))
        found = evaluate(rows, term.text() if kind == "text" else term.number() if kind == "number" else term.expr)
    return found.fill_nan(None) if found.dtype.is_float() else found


def measures_of(assembly: Assembly) -> list[str]:
    """Returns the table's columns of numbers. Names that are numbers, as many genes' ids are, do not count."""
    names = [] if assembly.table is None else number_columns(assembly.table)
    return [name for name in names if name != assembly.table_key]


def _as_shown(assembly: Assembly, options: Ideograms, node: Node) -> pl.DataFrame:
    selectors = enumerate(as_list(options.show))
    shown = (each.seq for at, selector in selectors for each in resolve(selector, assembly, node / "show" / at))
    return pl.DataFrame({"seq": list(dict.fromkeys([*shown, *range(len(assembly.sequences))]))})


def _by_group(order: pl.DataFrame, assembly: Assembly, groups: pl.Series, follows_table: bool) -> pl.DataFrame:
    """Gathers each group at its first sector, in the order so far or else the table's. Those in none go last."""
    place = pl.int_range(pl.len())
    if follows_table and assembly.table is not None:
        place = pl.lit(assembly.table[LINE]).gather("seq")
    order = order.with_columns(group=groups.gather(order["seq"]), place=place)
    first = pl.when(pl.col("group").is_not_null()).then(pl.min("place").over("group"))
    return order.sort(first, "group", nulls_last=True, maintain_order=True)


def _sizes(assembly: Assembly, source: str, node: Node) -> pl.Series:
    sizes = column_of(assembly, source, node, "number")
    is_bad = ~(sizes.is_finite() & (sizes > 0)).fill_null(False) & pl.Series(
        [each.primary for each in assembly.sequences]
    )
    if is_bad.any():
        names = [assembly.sequences[at].name for at in is_bad.arg_true()]
        hint = f"correct the table, or give such sectors a size, as in max(coalesce({source}, 1), 1)"
        raise node.error("bad_value", f"{source} is missing or not above zero for {listing(names)}", hint)
    return sizes


def _names(table: Input, assembly: Assembly | None) -> pl.Series:
    """Returns the column that `columns` gives, or the one that names most sectors, or else the first with text."""
    rows = table.table.rows
    columns = [name for name in rows.columns if not name.startswith("_")]

    def texts(name: str) -> pl.Series:
        return evaluate(rows, Scope(rows.schema, {}).column(name).text()).alias(name)

    with (table.node / "columns").blamed("bad_option"):
        if chosen := chosen_role(table.source.columns or {}, "chrom", columns):
            return texts(chosen)
    schema = rows.schema
    columns.sort(key=lambda name: schema[name] != pl.String)
    if assembly is None or not rows.height:
        return texts(columns[0]) if columns else pl.Series([], dtype=pl.String)

    def named(name: str) -> int:
        own = texts(name).drop_nulls().unique(maintain_order=True)
        return sum(bool(assembly.names.find(each)) for each in own.head(_MOST_TRIED))

    candidates = [name for name in columns[:20] if not schema[name].is_float()] or columns[:1]
    counts = [named(name) for name in candidates]
    # A column of ranks may match numbered chromosomes by chance, so an earlier one that names many is preferred.
    return texts(next(name for name, count in zip(candidates, counts, strict=True) if 2 * count >= max(counts)))


def _aligned(table: Input, names: pl.Series, assembly: Assembly, files: Files) -> pl.DataFrame:
    """Returns a row for each sequence. It is empty for one that the table does not have."""
    rows = table.table.rows.with_columns(pl.coalesce(LINE, pl.int_range(1, pl.len() + 1)).cast(pl.UInt32).alias(LINE))
    found = match_names(names.drop_nulls().unique(maintain_order=True), assembly.names, table.source.group, {}).found
    listed: list[list[int]] = [[] for _ in assembly.sequences]
    for row, name in enumerate(names):
        for seq in found.get(name, ()):
            listed[seq].append(row)
    if not any(listed):
        message = f"no row of this table names a sector: it has {listing(map(repr, names.head(50).drop_nulls()), 4)}"
        hint = "choose the column with `columns: {chrom: ...}`; " + assembly.name_hint(next(iter(names), None) or "")
        raise error("unknown_sector", message, table.place(None), hint)
    # A name that is spelled exactly as the sector's comes before one that differs in case.
    firsts = [
        min(own, key=lambda row: names[row] != sequence.name) if len(own) > 1 else next(iter(own), None)
        for own, sequence in zip(listed, assembly.sequences, strict=True)
    ]
    _report(table, rows, names, listed, assembly, files)
    return rows.select(pl.all().gather(pl.Series(firsts, dtype=pl.UInt32)))


def _report(
    table: Input, rows: pl.DataFrame, names: pl.Series, listed: list[list[int]], assembly: Assembly, files: Files
) -> None:
    sequences = assembly.sequences
    # A table may describe only one side of a chord diagram.
    sides = {each.is_far_side for each, own in zip(sequences, listed, strict=True) if own}
    unlisted = [each for each, own in zip(sequences, listed, strict=True) if not own]
    if absent := [each.name for each in unlisted if each.primary and each.is_far_side in sides]:
        message = (
            f"the table has no row for {len(absent):,} of {counted(len(sequences), 'sector')}: {listing(absent, 4)}"
        )
        files.log.note(
            "not_in_table", message, table.node.place, "their columns are missing; 'order_by' puts such sectors last"
        )
    values = rows.drop(LINE).hash_rows()
    if repeated := [own for own in listed if len(own) > 1 and values.gather(own).n_unique() > 1]:
        message = (
            f"{counted(len(repeated), 'sector')} with several rows got the first, such as '{names[repeated[0][0]]}'"
        )
        hint = "give each sector one row in 'table'; a layer's 'data' may have several"
        files.log.warn("repeated_key", message, table.place(rows[LINE][repeated[0][1]]), hint)
