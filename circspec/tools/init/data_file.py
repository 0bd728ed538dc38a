"""A data file that `init` has read: what it contains, and where its rows lie."""

import re
from functools import cached_property
from pathlib import Path

import polars as pl
from msgspec import Struct

from circspec import formats
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log
from circspec.formats.evidence.names import is_sequence_name
from circspec.formats.format import Format
from circspec.formats.registry import FORMATS
from circspec.formats.shapes import sequences_of
from circspec.formats.table import INTERVAL_COLUMNS, OPTION, REFERENCE, Request, Sequence, Span, Table
from circspec.formats.variants.allele_fraction import tumour_sample
from circspec.formats.variants.vcf_fields import parse_header
from circspec.genome.names import Names, plain_name
from circspec.inputs.file_facts import label_of

SMALL_VARIANTS = ["SNV", "MNV", "INDEL"]
SEQUENCE_RECORDS = ("genbank", "embl", "snapgene")
GENE_FORMATS = {"gff2", "gff3", "gtf", "genePred", "genePredExt", "refFlat", "bakta", "feature-table"}
_ALIGNMENTS = {"paf", "chain", "psl", "blast6", "blast7", "show-coords", "delta", "anchors", "syri"}
LARGEST_SCAN = 200_000_000  # bytes; a larger BAM is taken to cover its genome, and a GWAS gives an excerpt
_LARGEST_TABLE = 5_000_000  # bytes; a larger table with positions is not searched for names that other files have
_SIZES_ENDINGS = FORMATS["chrom.sizes"].endings
_GENIC = r"(?i)gene|CDS|RNA|exon|transcript|ORF"
_FEWEST_ALIGNMENTS = 50
_SHORTEST_CHROMOSOME, _MOST_SEGMENTS = 20_000, 12  # bases; the parts of a virus
_SUMMARIES = 2000  # of a large bigWig, for each sequence
EXTENTS = {"chrom": pl.String, "low": pl.Float64, "last": pl.Float64, "high": pl.Float64, "rows": pl.Int64}


class DataFile(Struct, frozen=True, dict=True):
    """A data file that was given to `init`, with its format and rows."""

    path: Path
    written: str  # its path as the spec gives it
    format: Format
    table: Table
    header: tuple[str, ...]  # its first lines
    structural: pl.DataFrame | None = None  # a VCF's structural variants, as links
    no_positions: Diagnostic | None = None  # for a table of names: why it has no positions
    own_name: str | None = None  # of its one sequence, if that is taken for one that an annotation names otherwise
    is_on_queries: bool = False  # an alignment whose rows are those of its queries

    @property
    def rows(self) -> pl.DataFrame:
        return self.table.rows

    @property
    def title(self) -> str:
        return plain_name(label_of(self.path)) or "data"

    @cached_property
    def cells(self) -> pl.DataFrame:
        """Returns the columns of a plain table as they are, with no roles. For any other file there are none."""
        is_plain = self.format.generic or self.format.name in ("chrom.sizes", "fai", "matrix")
        if not is_plain or (self.is_placed and self.path.stat().st_size > _LARGEST_TABLE):
            return pl.DataFrame()
        try:
            table = self.table if self.no_positions else formats.read(self.path, "", Request("columns"), Log())
        except CircspecError:
            return pl.DataFrame()
        is_table = table.reading is not None and table.reading.format.what == "table"
        return table.rows.select(name for name in table.rows.columns if is_table and not name.startswith("_"))

    @property
    def tumour(self) -> str | None:
        """Returns the name of the tumour's sample in a VCF, unless it is only a word such as TUMOR."""
        name = tumour_sample(parse_header(self.header)) if self.format.name == "vcf" else None
        return None if (name or "").lower() in ("tumor", "tumour", "sample") else name

    @property
    def value_column(self) -> str:
        reading = self.table.reading
        return reading.columns["value"].what if reading and "value" in reading.columns else ""

    @property
    def is_tree(self) -> bool:
        return "tree" in self.format.shapes

    @property
    def is_annotated_sequence(self) -> bool:
        """Returns whether its records are whole sequences with their features."""
        return self.format.name in SEQUENCE_RECORDS

    @property
    def describes_genome(self) -> bool:
        """Returns whether it has the sequences or the genes of a genome, and not results."""
        return self.only_lengths or self.is_annotated_sequence or self.has_genes

    @cached_property
    def has_genes(self) -> bool:
        """Returns whether it is an annotation of genes. A GFF file may have only repeats or gaps."""
        if self.format.name not in GENE_FORMATS:
            return False
        return self.rows.schema.get("type") != pl.String or self.rows["type"].str.contains(_GENIC).any()

    @cached_property
    def is_alignment(self) -> bool:
        """Plain links count too, if many of them lead from one set of sequences to another."""
        if self.format.name != "links" or self.rows.height < _FEWEST_ALIGNMENTS or "chrom2" not in self.rows.columns:
            return self.format.name in _ALIGNMENTS
        firsts, seconds = self.table.names_used
        return not firsts & seconds and not any(_prefix(one) in map(_prefix, seconds) for one in firsts)

    @property
    def is_deferred(self) -> bool:
        return bool(self.table.signal or self.table.batches)

    @cached_property
    def has_bases(self) -> bool:
        if "bases" not in self.format.shapes or ".faa" in self.path.suffixes:
            return False
        return self.only_lengths or self.table.bases is not None

    @cached_property
    def only_lengths(self) -> bool:
        """Returns whether its records are whole sequences, and not features on them."""
        if self.no_positions:
            return False
        if self.format.shapes[0] == "sectors":
            return not self.is_tree
        rows = self.rows
        if self.format.name == "cytoBand":
            # A few bands, such as the centromeres, do not tell where the chromosomes end.
            spanned = rows.group_by("chrom").agg(pl.max("end"))["end"].sum()
            return bool((rows["end"] - rows["start"]).sum() * 2 > spanned)
        if (
            self.format.name not in ("table", "bed", "circos")
            or "start" not in rows.columns
            or "chrom2" in rows.columns
        ):
            return False
        whole = rows.height > 1 and rows["chrom"].is_unique().all() and (rows["start"] <= 1).all()
        is_data = any(name == "value" or name.startswith(OPTION) for name in rows.columns)
        return bool(self.table.sequences) or (whole and not is_data)

    @property
    def is_whole_genome(self) -> bool:
        """Returns whether its lengths are those of a genome. Genes and counts have a name and a number too."""
        if not self.only_lengths:
            return False
        longest = max(self.sequences, key=lambda each: each.end, default=Sequence("", 0))
        is_declared = self.format.name not in ("chrom.sizes", "table") or self.path.suffix in _SIZES_ENDINGS
        is_long = longest.end >= _SHORTEST_CHROMOSOME or len(self.sequences) <= _MOST_SEGMENTS
        return self.format.name == "karyotype" or is_sequence_name(longest.name, None) or (is_declared and is_long)

    @property
    def is_placed(self) -> bool:
        """Returns whether it has rows at positions on sequences."""
        return "start" in self.rows.columns and not (self.only_lengths or self.is_tree or self.no_positions)

    @cached_property
    def sequences(self) -> tuple[Sequence, ...]:
        """Returns the sequences whose lengths the file specifies."""
        if self.format.name == "anchors":
            return ()  # its sequences only reach as far as their last genes
        if self.only_lengths and not self.table.sequences:
            return sequences_of(self.rows.group_by("chrom", maintain_order=True).agg(pl.min("start"), pl.max("end")))
        return tuple(each for each in self.table.sequences if each.end > 0 and not self.is_tree)

    @cached_property
    def extents(self) -> pl.DataFrame:
        if not self.is_placed:
            return extents_of()
        if self.is_deferred:
            return extents_of(*self._scanned())
        rows = self.rows
        if self.format.name == "gff3" and self.sequences:
            # A record for the whole sequence says nothing of where the features lie.
            lengths = pl.col("chrom").replace_strict({each.name: each.end for each in self.sequences}, default=None)
            rows = rows.filter((pl.col("end") - pl.col("start")).ne_missing(lengths))
        return extents_of(*ends_of(rows), *([] if self.structural is None else ends_of(self.structural)))

    @cached_property
    def spans(self) -> tuple[Sequence, ...]:
        """Returns its sequences. If it gives no lengths, each ends at its last row."""
        return self.sequences or tuple(Sequence(*pair) for pair in self.extents.select("chrom", "high").iter_rows())

    @cached_property
    def names(self) -> Names:
        return Names(self.spans)

    def _scanned(self) -> list[pl.DataFrame]:
        spans = [Span(each.name, 0, int(each.end), each.end / _SUMMARIES) for each in self.sequences]
        if self.table.signal:
            summaries = self.table.signal(spans, False)
            return [rows.with_columns(chrom=pl.lit(span.name)) for span, rows in zip(spans, summaries, strict=True)]
        if not self.table.batches or self.path.stat().st_size > LARGEST_SCAN:
            return [self.rows]
        names = pl.Series([each.name for each in self.table.sequences])
        return [
            batch.rows.select("start", "end", chrom=names.gather(batch.rows[REFERENCE]))
            for batch in self.table.batches(spans)
        ]

    def on_targets(self, end: str = "") -> "DataFile":
        """Returns an alignment as intervals on its targets only, or with `end` as "2" on its queries."""
        rows = self.rows.with_columns(**{name: name + end for name in INTERVAL_COLUMNS})
        targets = set(rows["chrom"].unique())
        sequences = tuple(each for each in self.table.sequences if each.name in targets)
        table = replace(self.table, rows=rows.drop("chrom2", "start2", "end2"), sequences=sequences)
        return replace(self, table=table, is_on_queries=bool(end))


def _prefix(name: str) -> str:
    return re.sub(r"(\d+|[XYZW]|MT?)$", "", name)


def ends_of(rows: pl.DataFrame) -> list[pl.DataFrame]:
    """Returns the intervals of the rows. For links, it also returns those of their second ends."""
    suffixes = [end for end in ("", "2") if {f"chrom{end}", f"start{end}"} <= set(rows.columns)]
    return [rows.select(chrom=f"chrom{end}", start=f"start{end}", end=f"end{end}") for end in suffixes]


def extents_of(*intervals: pl.DataFrame) -> pl.DataFrame:
    """Returns for each `chrom` its number of `rows`, their `low` and `high` positions, and the `last` start."""
    low, high = pl.min_horizontal("start", "end"), pl.max_horizontal("start", "end")
    parts = (
        rows.drop_nulls(["chrom", "start", "end"])
        .group_by("chrom", maintain_order=True)
        .agg(low=low.min(), last=low.max(), high=high.max(), rows=pl.len())
        for rows in intervals
    )
    return pooled(*parts)


def pooled(*all_extents: pl.DataFrame) -> pl.DataFrame:
    empty = pl.DataFrame(schema=EXTENTS)
    together = pl.concat([empty, *(extents.cast(empty.schema) for extents in all_extents)])
    return together.group_by("chrom", maintain_order=True).agg(pl.min("low"), pl.max("last", "high"), pl.sum("rows"))
