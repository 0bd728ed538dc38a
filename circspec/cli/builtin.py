"""The `schema` and `genomes` commands, which print what is built in."""

import click

from circspec.cli.terminal import example, table, write_out
from circspec.diagnostics import BadValueError, error
from circspec.spec.schema_file import schema_text


@click.command("schema", epilog=example("schema > circspec.schema.json"))
def schema_command() -> None:
    """Print the JSON Schema of a spec, for editors."""
    write_out(schema_text().encode())


@click.command("genomes", epilog=example("genomes", "genomes hg38"))
@click.argument("name", required=False)
def genomes_command(name: str | None) -> None:
    """List the built-in genomes, or one genome's sequences."""
    from circspec.genome.builtin import GENOMES, find_genome

    if name is None:
        rows = (
            (
                genome.name,
                genome.organism,
                len(shown),
                f"{sum(each.end for each in shown):,}",
                "yes" if shown[0].bands else "no",
                ", ".join(genome.aliases),
            )
            for genome in GENOMES
            for shown in [[sequence for sequence in genome.sequences if sequence.primary]]
        )
        click.echo(table(("genome", "organism", "chromosomes", "length", "bands", "also called"), rows))
        return
    try:
        sequences = find_genome(name).sequences
    except BadValueError as fault:
        raise error("bad_genome", str(fault), hint=fault.hint) from None
    listed = ((each.name, each.end, "yes" if each.primary else "no", ", ".join(each.aliases)) for each in sequences)
    click.echo(table(("sequence", "length", "shown", "also called"), listed))
