"""Gives rows the positions of the genes that they name."""

from typing import Annotated, Any

import polars as pl
from msgspec import Meta, field

from circspec.common.columns import evaluate
from circspec.data.scope import scope_of
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.tables.keys import examples, respelled
from circspec.diagnostics import BadValueError, counted, listing
from circspec.expr import compile_column
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, INTERVAL_COLUMNS, LINK_COLUMNS, Request
from circspec.genome.builtin.genes import WITH_GENES, builtin_genes, genomes_with_genes
from circspec.spec.option_types import ColumnOrExpression, as_list, doc
from circspec.spec.source import Data

# The columns that may name a gene, the best first.
_NAMES = ("gene", "gene_name", "name2", "Name", "name", "ID", "gene_id", "locus_tag", "transcript_id", "protein_id")
_FUSION = r"^(.+?)(?:::|--)(.+)$"
_NAME = "_name"


class Locate(Transform, frozen=True):
    """Gives rows, or links, the positions of the genes that they name."""

    locate: Annotated[
        ColumnOrExpression | Annotated[list[ColumnOrExpression], Meta(min_length=1, max_length=2)],
        doc("The column that names each row's gene. For links: two columns, or one with names such as `BCR::ABL1`."),
    ]
    among: Annotated[
        Data | None,
        doc("The files that have the genes, such as GFF3 or BED. Default: the protein-coding genes of hg38 or hg19."),
    ] = field(default=None, name="in")

    reshapes = True
    is_rowwise = True
    places_rows = True

    @property
    def sources(self) -> list[str]:
        return as_list(self.locate)

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        scope = scope_of(rows, context.assembly, context.ledger)
        names = [evaluate(rows, compile_column(source, scope).text()).str.strip_chars() for source in self.sources]
        if context.makes_links and len(names) == 1:
            names = [names[0].str.extract(_FUSION, at) for at in (1, 2)]
            if rows.height and not names[0].count():
                raise BadValueError("a link needs two genes", "name two columns, as in {locate: [gene1, gene2]}")
        sources, where = self._genes(context)
        rows = rows.drop(*LINK_COLUMNS, BLOCK_STARTS, BLOCK_ENDS, strict=False)
        if "name" not in rows.columns:
            rows = rows.with_columns(name=pl.concat_str(names, separator="::"))
        for end, own, genes in zip(("", "2"), names, [*sources, *sources], strict=False):
            places = _places(own, genes, context)
            if rows.height and not places["chrom"].count():
                hint = f"it has names such as {examples(genes[_NAME])}; check the column, or give the genes in 'in'"
                raise BadValueError(f"none of these genes is in {where}: {examples(own)}", hint)
            rows = rows.with_columns(
                own.alias(_NAME + end), *(places[key].alias(key + end) for key in INTERVAL_COLUMNS)
            )
            if len(names) == 1 and "strand" not in rows.columns and places["strand"].count():
                rows = rows.with_columns(places["strand"])

        def explain(row: dict[str, Any]) -> tuple[str, str]:
            name = row[_NAME if row["chrom"] is None else _NAME + "2"]
            hint = "check its spelling" if self.among else "use its symbol of 2019 or its Ensembl id, or give 'in'"
            return (f"there is no gene '{name}' in {where}" if name else "it names no gene"), hint

        ends = ("", "2")[: len(names)]
        unknown = pl.any_horizontal(pl.col("chrom" + end).is_null() for end in ends)
        return context.ledger.drop(rows, unknown, "unknown_gene", explain).drop(_NAME + end for end in ends)

    def _genes(self, context: DataContext) -> tuple[list[pl.DataFrame], str]:
        """Returns the places by name, and words for where they are from. Two files for links are one for each end."""
        if self.among is None:
            genome = builtin_genome(context)
            return [_by_name(builtin_genes(genome), genome)], f"the protein-coding genes of {genome}"
        inputs = context.read(self.among, "in", Request("intervals", "name"))
        tables = [_by_name(each.table.rows, each.path or "'in'") for each in inputs]
        orders = [tables, tables[::-1]] if context.makes_links and len(tables) == 2 else [tables]
        joined = [pl.concat(own, how="vertical_relaxed") for own in orders]
        return joined, listing(each.path or "'in'" for each in inputs)


def builtin_genome(context: DataContext) -> str:
    """Returns the built-in genome whose genes lie on the figure's sectors."""
    if len(genomes := genomes_with_genes(context.assembly)) != 1:
        hint = f"set 'genome' in 'ideograms' to {' or '.join(WITH_GENES)}, or name a file of genes in 'in'"
        raise BadValueError("there are no built-in genes for these sectors", hint)
    return genomes[0]


def _by_name(genes: pl.DataFrame, where: str) -> pl.DataFrame:
    """Returns every name that the features have, with a rank that is lower for a gene and for a better column."""
    columns = [name for name in _NAMES if name in genes.columns]
    if not columns:
        raise BadValueError(f"{where} has no names of genes", "choose its column with {path: ..., columns: {name: 4}}")
    kind = pl.col("type").cast(pl.String) if "type" in genes.columns else pl.lit("gene")
    strand = pl.col("strand") if "strand" in genes.columns else pl.lit(None)
    return pl.concat(
        genes.select(
            pl.col(name).cast(pl.String).alias(_NAME),
            *INTERVAL_COLUMNS,
            strand=strand.cast(pl.String),
            rank=pl.when(kind.str.ends_with("gene")).then(at).otherwise(at + len(_NAMES)),
        ).drop_nulls([_NAME, "chrom"])
        for at, name in enumerate(columns)
    )


def _places(names: pl.Series, genes: pl.DataFrame, context: DataContext) -> pl.DataFrame:
    """Returns the place of each name: from the first to the last of its features, on the first sequence that has it."""
    names = respelled(names, genes[_NAME], context)
    genes = genes.filter(pl.col(_NAME).is_in(names.implode()))
    genes = genes.filter(pl.col("rank") == pl.min("rank").over(_NAME)).with_row_index("row")
    # Two genes of one name are two places, while the exons of one gene are one.
    is_apart = (pl.col("start") > pl.col("end").cum_max().shift().over(_NAME, "chrom")).fill_null(True)
    is_whole = pl.col("rank") < len(_NAMES)
    genes = genes.sort(_NAME, "chrom", "start").with_columns(copy=(is_apart & is_whole).cum_sum().over(_NAME, "chrom"))
    places = genes.group_by(_NAME, "chrom", "copy").agg(pl.min("start", "row"), pl.max("end"), pl.first("strand"))
    places = places.sort("row")
    if (repeated := places.filter(pl.col(_NAME).is_duplicated())[_NAME].unique(maintain_order=True)).len():
        message = f"{counted(len(repeated), 'name')} at several places got the first, such as {examples(repeated)}"
        context.ledger.log.note("repeated_gene", message, context.node.place, "name such genes by their ids")
    places = places.unique(_NAME, keep="first", maintain_order=True)
    return names.alias(_NAME).to_frame().join(places, on=_NAME, how="left", maintain_order="left")
