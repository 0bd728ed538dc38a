"""The `init` command."""

import os
from pathlib import Path

import click

from circspec.cli.terminal import example, show, write_out
from circspec.common.output import refuse_inputs, write_atomically
from circspec.diagnostics import BadValueError, Log, Place, error
from circspec.spec.schema_file import schema_path


@click.command("init", epilog=example("init coverage.bw variants.vcf.gz -o plot.yaml", "init peaks.bed --genome mm10"))
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=Path)
@click.option("-o", "--output", metavar="SPEC", type=Path, help="Write the spec to this file. Default: stdout.")
@click.option(
    "--genome", metavar="NAME", help="Use this built-in genome; see `genomes`. Default: detect it from the files."
)
@click.option("--force", is_flag=True, help="Replace the spec if it exists.")
def init_command(files: tuple[Path, ...], output: Path | None, genome: str | None, force: bool) -> None:
    """Write a first spec for some data files.

    It detects the genome, says how certain that is, and chooses a track for each file. With -o, it also writes the
    schema that editors use for completion, in the same folder as the spec.
    """
    from circspec.genome.builtin import find_genome
    from circspec.tools.init import first_spec

    output = None if output == Path("-") else output
    if output:
        _check_output(output, files, force)
        output.parent.mkdir(parents=True, exist_ok=True)  # the spec is tried from there
    elif force:
        raise click.UsageError("--force needs -o")
    try:
        known = None if genome is None else find_genome(genome)
    except BadValueError as fault:
        raise error("bad_genome", str(fault), hint=fault.hint) from None
    schema, log = schema_path(), Log()
    installed = schema.as_posix() if schema.as_posix().isprintable() and " " not in str(schema) else schema.as_uri()
    try:
        folder, reference = (output.parent, f"./{schema.name}") if output else (Path(), installed)
        spec = first_spec(list(files), folder, reference, known, log).encode()
    finally:
        show(log.diagnostics)
    if output is None:
        return write_out(spec)
    write_atomically(output, spec)
    if force or not os.path.lexists(output.with_name(schema.name)):
        write_atomically(output.with_name(schema.name), schema.read_bytes())
    return None


def _check_output(output: Path, files: tuple[Path, ...], force: bool) -> None:
    refuse_inputs(output, files)
    if output.is_dir() or output.name == schema_path().name:
        raise error(
            "bad_output", "a spec cannot be written here", Place(str(output)), "give a file name, such as plot.yaml"
        )
    if os.path.lexists(output) and not force:
        raise error(
            "output_exists", "this file already exists", Place(str(output)), "choose another name, or add --force"
        )
