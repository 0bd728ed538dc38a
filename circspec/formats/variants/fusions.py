"""Reads gene fusions from STAR-Fusion and Arriba."""

import polars as pl
from msgspec import Struct

from circspec.diagnostics import Log, error
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.headers import find, normalize_header
from circspec.formats.variants.classes import named_class
from circspec.formats.variants.strands import class_by_strands, flipped

_END_COLUMNS = ("chrom", "start", "end", "strand")
_STRANDS = ("strand1(gene/fusion)", "strand2(gene/fusion)")


class FusionCaller(Struct, frozen=True):
    """Declares the output of one fusion caller by the headers of its columns."""

    name: str
    summary: str
    breakpoints: tuple[str, str]
    genes: tuple[str, str]
    reads: tuple[str, ...]  # the columns that count supporting reads

    def recognises(self, source: Source) -> bool:
        names = set(map(normalize_header, source.sample.names))
        return names >= set(map(normalize_header, (*self.breakpoints, *self.genes)))

    def read(self, source: Source, request: Request, log: Log) -> Table:
        names = source.sample.names

        def present(*wanted: str) -> list[str]:
            return [name for each in wanted if (name := find(names, [normalize_header(each)]))]

        if not self.recognises(source):
            message = f"expected a header with {', '.join((*self.breakpoints, *self.genes))}"
            raise error("bad_data", message, source.place(1), "keep the header line, or set `format: table`")
        left, right = present(*self.breakpoints)
        roles = {"chrom": left, "start": left, "chrom2": right, "start2": right}
        roles |= dict(zip(["type"], present("type"), strict=False))
        parsed = assemble(source, request, log, ColumnLayout(names, roles, one_based=True))
        cells = parsed.cells
        first, second = (cells.text(name).str.replace(r"\^.*", "") for name in present(*self.genes))
        derived = {"gene1": first, "gene2": second, "name": first + "--" + second}
        if counts := [cells.numbers(name) for name in present(*self.reads)]:
            derived["value"] = pl.DataFrame(counts).sum_horizontal()
        # Arriba writes the gene's strand, a slash, and the strand that the fusion transcribes.
        for role, name in zip(("strand", "strand2"), present(*_STRANDS), strict=False):
            derived[role] = cells.text(name).str.extract("([-+])$")
        rows = parsed.rows.with_columns(
            column.alias(name) for name, column in derived.items() if name not in parsed.roles
        )
        rows = _classified(rows)
        return Table(_both_ends(rows) if request.shape == "intervals" else rows, skipped=parsed.skipped)

    @property
    def format(self) -> Format:
        return Format(
            name=self.name,
            summary=self.summary,
            endings=(),
            shapes=("links", "intervals", "flows"),
            coordinates="1-based",
            columns="`name`, `gene1`, `gene2`, `value` (reads), `sv_class`, and each column under its header. "
            "As intervals, each breakpoint is a row",
            recognises=self.recognises,
            read=self.read,
            options=TABLE_OPTIONS,
        )


def _classified(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds `sv_class`. The strands are those that the fusion transcribes, so it is inverted if they differ."""

    def column(name: str) -> pl.Expr:
        return (pl.col(name) if name in rows.columns else pl.lit(None)).cast(pl.String)

    strands = column("strand"), column("strand2")
    stated = pl.lit(named_class(rows["type"])) if "type" in rows.columns else pl.lit(None, pl.String)
    # Arriba gives the side of each breakpoint and a type, also where it cannot tell the strands.
    by_type = pl.when(stated.is_in(["DEL", "DUP", "INV"])).then(stated == "INV")
    inverted = pl.coalesce(column("direction1") == column("direction2"), strands[0] != strands[1], by_type, False)
    sv_class = pl.coalesce(stated, class_by_strands(*strands, facing=False))
    return rows.with_columns(
        flipped(inverted, *strands), sv_class=pl.col("sv_class") if "sv_class" in rows.columns else sv_class
    )


def _both_ends(links: pl.DataFrame) -> pl.DataFrame:
    """Returns one row per breakpoint, named after its gene, so that a text track labels both partners."""
    seconds = {name: f"{name}2" for name in _END_COLUMNS if f"{name}2" in links.columns}
    ends = [links.with_columns(name="gene1"), links.with_columns(name="gene2", **seconds)]
    return pl.concat(ends, how="diagonal").drop(seconds.values()).sort(LINE, maintain_order=True)


FORMATS = (
    FusionCaller(
        "star-fusion",
        "STAR-Fusion predictions",
        ("LeftBreakpoint", "RightBreakpoint"),
        ("LeftGene", "RightGene"),
        ("JunctionReadCount", "SpanningFragCount", "JunctionReads", "SpanningFrags"),
    ).format,
    FusionCaller(
        "arriba",
        "Arriba fusions",
        ("breakpoint1", "breakpoint2"),
        ("gene1", "gene2"),
        ("split_reads1", "split_reads2", "discordant_mates"),
    ).format,
)
