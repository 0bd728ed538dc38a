"""The `read` and `formats` commands."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from circspec.cli.terminal import example, table

if TYPE_CHECKING:
    import polars as pl

    from circspec.formats.table import KnownSectors, Reading

_SHAPES = ("records", "intervals", "links", "sectors", "flows", "tree")
_ROWS_AT_ONCE = 200_000


def _parse_columns(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str | int]:
    columns: dict[str, str | int] = {}
    for text in texts:
        # A comma starts the next pair only if that has an equals sign of its own.
        pairs = text.split(",") if all("=" in part for part in text.split(",")) else [text]
        for standard, equals, own in (pair.partition("=") for pair in pairs):
            if not (standard and equals and own):
                raise click.BadParameter(f"expected STANDARD=OWN, such as value=depth or chrom=1, found '{text}'")
            columns[standard.strip()] = int(own) if own.isdecimal() else own
    return columns


@click.command("read", epilog=example("read calls.vcf.gz --as links"))
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--format", metavar="NAME", help="Use this format instead of the detected one; see `formats`.")
@click.option(
    "--as", "shape", type=click.Choice(_SHAPES), default="records", help="Read the rows as this kind of data."
)
@click.option(
    "--columns",
    multiple=True,
    metavar="STANDARD=OWN",
    callback=_parse_columns,
    help="Choose the file's column for a standard one, by name or 1-based number: chrom=1,start=2,value=depth.",
)
@click.option(
    "--delimiter", metavar="CHARACTER", help="Split the cells at this separator: a character, tab or whitespace."
)
@click.option(
    "--one-based/--zero-based", default=None, help="Say whether positions count from 1 and include their end."
)
@click.option("--header/--no-header", default=None, help="Say whether the first row names the columns.")
@click.option("--decimal", type=click.Choice([".", ","]), help="Set the decimal separator.")
@click.option(
    "--strands",
    type=click.Choice(["reads", "alignments"]),
    help="Say what a link's strands are those of: + + is inverted for reads and breakpoints, and + - for alignments.",
)
@click.option("--sheet", metavar="NAME", help="Choose a sheet of a workbook, by name or 1-based number.")
@click.option("--encoding", metavar="NAME", help="Set the text encoding, such as cp1252.")
@click.option(
    "--fourth", type=click.Choice(["value", "name"]), help="Say what a fourth column without a header contains."
)
@click.option("--genome", metavar="NAME", help="Check guesses against this built-in genome, as a build would.")
@click.option("--explain", is_flag=True, help="Print how the file is read and why, in place of its rows.")
def read_command(file: Path, genome: str | None, explain: bool, **keys: Any) -> None:
    """Print a data file as circspec reads it.

    The output is TSV with a header and one row for each record. The standard columns come first. Positions are
    0-based and half-open.
    """
    from circspec.diagnostics import Log, counted
    from circspec.formats import read
    from circspec.formats.table import Request

    log = Log()
    try:
        found = read(
            file, str(file), Request(**keys, uses_value=keys["fourth"] == "value", sectors=_sectors(genome)), log
        )
    finally:
        for diagnostic in log.diagnostics:
            click.echo(str(diagnostic), err=True)
    for cause, count in found.skipped.items():
        if count:
            click.echo(f"{file}: note: {counted(count, 'record')} with no row: {cause.replace('_', ' ')}", err=True)
    if explain and found.reading:
        click.echo(_explanation(found.reading))
    else:
        _print_rows(found.rows)


def _sectors(genome: str | None) -> "KnownSectors | None":
    if genome is None:
        return None
    from circspec.diagnostics import BadValueError
    from circspec.genome.assembly import Assembly, Origin
    from circspec.genome.builtin import find_genome

    try:
        return Assembly(find_genome(genome).sequences, Origin("bases", built_in=True)).as_evidence()
    except BadValueError as fault:
        raise click.BadParameter(f"{fault}; {fault.hint}", param_hint="--genome") from None


def _explanation(reading: "Reading") -> str:
    findings = {"format": reading.format, **reading.dialect, "positions": reading.coordinates}
    rows = [(topic, *finding) for topic, finding in findings.items()]
    rows += [(f"column {role}", *finding) for role, finding in reading.columns.items()]
    return table(("what", "read as", "because"), rows)


def _print_rows(rows: "pl.DataFrame") -> None:
    import polars as pl

    shown = [column for column in rows if not column.name.startswith("_")]
    output = sys.stdout.buffer
    output.write(("\t".join(_one_cell(pl.Series([column.name for column in shown]))) + "\n").encode())
    for start in range(0, rows.height, _ROWS_AT_ONCE):
        part = pl.DataFrame([_one_cell(column.slice(start, _ROWS_AT_ONCE)) for column in shown])
        output.write(part.write_csv(separator="\t", include_header=False, quote_style="never").encode())
    output.flush()


def _one_cell(column: "pl.Series") -> "pl.Series":
    """Returns a column in which no cell contains a line break, a tab or a terminal control code."""
    import polars as pl

    if column.dtype.is_numeric():
        return column
    if isinstance(column.dtype, pl.List) and not column.dtype.inner.is_nested():
        column = column.list.eval(pl.element().cast(pl.String).fill_null("")).list.join(",")
    elif column.dtype.is_nested():
        column = pl.Series(column.name, [None if cell is None else str(cell) for cell in column.to_list()], pl.String)
    return column.cast(pl.String).str.replace_all(r"[\p{Cc}\u2028\u2029]", " ")


@click.command("formats", epilog=example("formats"))
def formats_command() -> None:
    """List the data formats, with their usual file extensions and the kinds of data that they give."""
    from circspec.formats import FORMATS

    rows = []
    for name, each in sorted(FORMATS.items(), key=lambda item: item[0].lower()):
        endings = f" ({' '.join(each.endings[:4])})" if each.endings else ""
        rows.append((name, ", ".join(each.shapes), each.summary + endings))
    click.echo(table(("format", "read as", "what it is"), rows))
