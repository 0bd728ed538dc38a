"""Gene fusions, as STAR-Fusion and Arriba report them."""

import polars as pl
from msgspec import Struct

from circspec.diagnostics import Log, error
from circspec.formats.format import GRID_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.assemble import Layout, assemble
from circspec.formats.text.headers import find, folded

_END_COLUMNS = ("chrom", "start", "end", "strand")


class Caller(Struct, frozen=True):
    name: str
    summary: str
    breakpoints: tuple[str, str]
    genes: tuple[str, str]
    reads: tuple[str, ...]  # the columns that count supporting reads
    strands: tuple[str, ...] = ()

    def recognises(self, source: Source) -> bool:
        names = set(map(folded, source.sample.names))
        return names >= set(map(folded, (*self.breakpoints, *self.genes)))

    def read(self, source: Source, request: Request, log: Log) -> Table:
        names = source.sample.names

        def own(*wanted: str) -> list[str]:
            return [name for each in wanted if (name := find(names, [folded(each)]))]

        if not self.recognises(source):
            message = f"expected a header with {', '.join((*self.breakpoints, *self.genes))}"
            raise error("bad_data", message, source.place(1), "keep the header line, or set `format: table`")
        left, right = own(*self.breakpoints)
        roles = {"chrom": left, "start": left, "chrom2": right, "start2": right}
        roles |= dict(zip(["type"], own("type"), strict=False))
        reading = assemble(source, request, log, Layout(names, roles, one_based=True))
        cells = reading.cells
        first, second = (cells.text(name).str.replace(r"\^.*", "") for name in own(*self.genes))
        made = {"gene1": first, "gene2": second, "name": first + "--" + second}
        if counts := [cells.numbers(name) for name in own(*self.reads)]:
            made["value"] = pl.DataFrame(counts).sum_horizontal()
        # Arriba writes the gene's strand, a slash, and the strand that the fusion transcribes.
        for role, name in zip(("strand", "strand2"), own(*self.strands), strict=False):
            made[role] = cells.text(name).str.extract("([-+])$")
        rows = reading.rows.with_columns(
            column.alias(name) for name, column in made.items() if name not in reading.roles
        )
        return Table(_both_ends(rows) if request.shape == "intervals" else rows)

    @property
    def format(self) -> Format:
        return Format(
            name=self.name,
            summary=self.summary,
            endings=(),
            shapes=("links", "intervals", "flows"),
            coordinates="1-based",
            columns="`name`, `gene1`, `gene2`, `value` (reads), each under its header; as intervals, both ends",
            recognises=self.recognises,
            read=self.read,
            options=GRID_OPTIONS,
        )


def _both_ends(links: pl.DataFrame) -> pl.DataFrame:
    """A row a breakpoint, named after its gene, so that a text track labels both partners."""
    seconds = {name: f"{name}2" for name in _END_COLUMNS if f"{name}2" in links.columns}
    ends = [links.with_columns(name="gene1"), links.with_columns(name="gene2", **seconds)]
    return pl.concat(ends, how="diagonal").drop(seconds.values()).sort(LINE, maintain_order=True)


FORMATS = (
    Caller(
        "star-fusion",
        "STAR-Fusion predictions",
        ("LeftBreakpoint", "RightBreakpoint"),
        ("LeftGene", "RightGene"),
        ("JunctionReadCount", "SpanningFragCount", "JunctionReads", "SpanningFrags"),
    ).format,
    Caller(
        "arriba",
        "Arriba fusions",
        ("breakpoint1", "breakpoint2"),
        ("gene1", "gene2"),
        ("split_reads1", "split_reads2", "discordant_mates"),
        ("strand1(gene/fusion)", "strand2(gene/fusion)"),
    ).format,
)
