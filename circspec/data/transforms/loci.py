"""The lead variant of each locus, and the gene that is nearest to each row."""

from typing import Annotated, Literal

import numpy as np
import polars as pl
from msgspec import field

from circspec.data.ledger import SEQ
from circspec.data.scope import middle
from circspec.data.transforms.base import DataContext, Size, Transform, is_automatic
from circspec.data.transforms.order import lines_of
from circspec.data.transforms.tables.locate import builtin_genome
from circspec.diagnostics import BadValueError, listing
from circspec.formats.genes.meaning import with_gene_columns
from circspec.formats.table import Request
from circspec.genome.assembly import Assembly
from circspec.genome.builtin.genes import builtin_genes, chromosomes_in
from circspec.inputs.files import Input
from circspec.spec.option_types import distance, doc
from circspec.spec.source import Data

_USUAL_LOCUS = 500_000


class Lead(Transform, frozen=True):
    """Keeps the row with the highest value in each locus, such as the lead variant of an association."""

    lead: Annotated[
        Size, doc("A row is in a locus if it is within this distance of its lead row. `auto` or `true` is 500kb.")
    ]

    reads = "intervals"

    @property
    def needs_values(self) -> bool:
        return True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        if "value" not in rows.columns or not rows.schema["value"].is_numeric():
            raise BadValueError("the rows have no numbers to compare", "name a column of numbers in 'value'")
        reach = _USUAL_LOCUS if is_automatic(self.lead) else float(distance(self.lead))
        rows = context.ledger.drop(rows, pl.col("value").fill_nan(None).is_null(), "missing_value")
        keys = lines_of(rows)
        places = rows.select(*keys, "value", at=middle()).with_row_index("row")
        is_lead = np.zeros(rows.height, bool)
        for own in places.sort("at", maintain_order=True).partition_by(keys):
            is_lead[own["row"].to_numpy()[_leads(own, reach)]] = True
        return context.ledger.drop(rows, pl.Series(~is_lead), "same_locus")


def _leads(rows: pl.DataFrame, reach: float) -> list[int]:
    """Takes the rows from the highest down, as PLINK's `--clump` does. They must be in order of position."""
    at = rows["at"].to_numpy()
    first, last = np.searchsorted(at, at - reach).tolist(), np.searchsorted(at, at + reach, "right").tolist()
    is_taken, leads = np.zeros(len(at), bool), []
    for index in np.argsort(-rows["value"].cast(pl.Float64).to_numpy(), kind="stable").tolist():
        if not is_taken[index]:
            is_taken[first[index] : last[index]] = True
            leads.append(index)
    return leads


class NearestGene(Transform, frozen=True):
    """Gives each row the name of the nearest gene as `nearest_gene`, and its `gene_distance`."""

    nearest_gene: Annotated[bool, doc("Whether the nearest genes are found.")]
    among: Annotated[
        Data | None,
        doc("The files that have the genes, such as GFF3 or BED. Default: the protein-coding genes of hg38 or hg19."),
    ] = field(default=None, name="in")

    reads = "intervals"
    is_rowwise = True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        genes = self._genes(context)
        places = rows.select(SEQ, at=middle()).with_row_index("row").sort("at")
        # Of the genes that start before a position, the one that ends last is nearest or contains it.
        furthest = genes.filter(pl.col("end") == pl.col("end").cum_max().over(SEQ))
        searches: list[tuple[pl.DataFrame, Literal["backward", "forward"]]] = [
            (furthest, "backward"),
            (genes, "forward"),
        ]
        sides = [
            places.join_asof(own, left_on="at", right_on="start", by=SEQ, strategy=side, check_sortedness=False)
            for own, side in searches
        ]
        gap = pl.max_horizontal(pl.col("start") - pl.col("at"), pl.col("at") - pl.col("end"), 0).ceil()
        found = pl.concat(sides).select(
            "row", nearest_gene="gene", gene_distance=pl.when(pl.col("gene").is_not_null()).then(gap)
        )
        best = found.sort("row", "gene_distance", nulls_last=True, maintain_order=True).unique("row", keep="first")
        return rows.with_columns(best.sort("row").drop("row"))

    def _genes(self, context: DataContext) -> pl.DataFrame:
        """Returns `SEQ`, `start`, `end` and `gene`, in order of start."""
        if self.among is None:
            genome = builtin_genome(context)
            genes = _on(builtin_genes(genome), chromosomes_in(genome, context.assembly))
        else:
            inputs = context.read(self.among, "in", Request("intervals", "name"))
            genes = pl.concat(_genes_of(each, context.assembly) for each in inputs)
        if genes.is_empty():
            raise BadValueError("no gene is on these sectors", "give the genes of this genome in 'in'")
        return genes.sort("start", "end", "gene")


def _genes_of(each: Input, assembly: Assembly) -> pl.DataFrame:
    genes = (
        with_gene_columns(each.table.rows).drop_nulls("gene_kind").select("chrom", "start", "end", gene="gene_label")
    )
    found = {name: assembly.names.find(name, each.source.group) for name in genes["chrom"].drop_nulls().unique()}
    if ambiguous := next((name for name in sorted(found) if len(found[name]) > 1), None):
        message = f"'{ambiguous}' matches several sectors: {listing(map(assembly.names.qualified, found[ambiguous]))}"
        raise BadValueError(message, "specify the group of the genes, as in {path: ..., group: NAME}")
    return _on(genes, {name: own[0] for name, own in found.items() if own})


def _on(genes: pl.DataFrame, sequences: dict[str, int]) -> pl.DataFrame:
    """Keeps the genes that are on these sequences, which are given by name."""
    seq = pl.col("chrom").replace_strict(sequences, default=None, return_dtype=pl.Int32).alias(SEQ)
    return genes.select(seq, pl.col("start", "end").cast(pl.Float64), pl.col("gene").cast(pl.String)).drop_nulls()
