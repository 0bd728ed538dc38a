"""The commands that start from data files: `init`, `draw` and `recipes`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from circspec.cli.build import run_jobs
from circspec.cli.options import dpi_option, outputs_option, report_option, set_option, strict_option
from circspec.cli.terminal import example, show, table, write_out
from circspec.common.output import refuse_inputs, write_atomically
from circspec.diagnostics import BadValueError, CircspecError, Log, Place, error
from circspec.spec.schema_file import schema_path

if TYPE_CHECKING:
    from circspec.tools.init import Choices


def _takes_files(command: Callable[..., None]) -> Callable[..., None]:
    genome_help = "Use this built-in genome; see `genomes`. Default: detect it from the files."
    recipe_help = "Use this recipe; see `recipes`. Default: the one that fits the files."
    command = click.option("--genome", metavar="NAME", help=genome_help)(command)
    command = click.option("--recipe", metavar="NAME", help=recipe_help)(command)
    return click.argument("files", metavar="FILE...", nargs=-1, required=True, type=Path)(command)


@click.command("init", epilog=example("init genome.gbk -o plot.yaml", "init peaks.bed calls.vcf.gz --genome mm10"))
@_takes_files
@click.option("-o", "--output", metavar="SPEC", type=Path, help="Write the spec to this file. Default: stdout.")
@click.option("--force", is_flag=True, help="Replace the spec if it exists.")
def init_command(
    files: tuple[Path, ...], output: Path | None, genome: str | None, recipe: str | None, force: bool
) -> None:
    """Write a first spec for some data files, or for a folder of them.

    It chooses a recipe, detects the genome, and says why. A file that the recipe does not need gets a plain track. With
    -o, it also writes the schema that editors use for completion, in the same folder as the spec.
    """
    from circspec.tools.init import first_spec

    output = None if output == Path("-") else output
    if output:
        _check_output(output, files, force)
        output.parent.mkdir(parents=True, exist_ok=True)  # the spec is tried from there
    elif force:
        raise click.UsageError("--force needs -o")
    choices, schema, log = _choices(output.parent if output else Path(), genome, recipe), schema_path(), Log()
    try:
        first = first_spec(list(files), choices, log)
        if build := first.build:
            for warning in (each for each in build.log.diagnostics if each.severity == "warning"):
                log.add(build.without_own_place(warning))
    finally:
        show(log.diagnostics)
    installed = schema.as_posix() if schema.as_posix().isprintable() and " " not in str(schema) else schema.as_uri()
    # Editors need this comment on one line, however long it is.
    spec = f"# yaml-language-server: $schema={f'./{schema.name}' if output else installed}\n{first.text}".encode()
    if output is None:
        return write_out(spec)
    refuse_inputs(output, first.build.files.used if first.build else ())
    write_atomically(output, spec)
    if force or not os.path.lexists(output.with_name(schema.name)):
        write_atomically(output.with_name(schema.name), schema.read_bytes())
    return None


@click.command(
    "draw",
    epilog=example(
        "draw genome.gbk -o figure.pdf",
        "draw purple/ --recipe tumour -o figure.png --set figure.title='Patient 1'",
    ),
)
@_takes_files
@outputs_option(
    "Write to this .svg, .png, .pdf or .html file, or - for stdout. You can repeat it. Default: figure.svg."
)
@set_option
@report_option
@strict_option
@dpi_option
def draw_command(
    files: tuple[Path, ...],
    outputs: tuple[str, ...],
    genome: str | None,
    recipe: str | None,
    report: Path | None,
    **given: Any,
) -> None:
    """Draw the usual figure for some data files, or for a folder of them.

    It is the figure of the spec that `init` writes, so use `init` to change more than `--set` can.
    """
    from circspec.cli.jobs import Flags, Job, Outcome, as_json, check_format
    from circspec.common.records import replace
    from circspec.tools.init import first_spec
    from circspec.tools.init.trial import build_of

    flags, log = Flags(**given), Log()
    for output in outputs:
        check_format(output)
        refuse_inputs(Path(output), files)
    try:
        first = first_spec(list(files), _choices(Path(), genome, recipe), log)
    except CircspecError as fault:
        show(log.diagnostics)
        if report:
            refuse_inputs(report, files)
            write_atomically(
                report, as_json(Outcome(Job(Path(), None), [*log.diagnostics, *fault.diagnostics], []).report)
            )
        raise
    build = first.build
    if build is None or flags.settings:
        build = replace(build_of(first.text, Path(), build.cache if build else {}), settings=flags.settings)
    build.log.diagnostics[:] = [*log.diagnostics, *build.log.diagnostics]
    jobs = [Job(Path(), output, build=build) for output in dict.fromkeys(outputs or ["figure.svg"])]
    run_jobs([jobs], flags, report=report)


@click.command("recipes", epilog=example("recipes"))
def recipes_command() -> None:
    """List the recipes of `init` and `draw`, with the files that each takes."""
    from circspec.tools.init.recipes import all_recipes

    rows = ((each.name, each.summary, each.takes) for each in all_recipes().values())
    click.echo(table(("recipe", "draws", "from"), rows))


def _choices(folder: Path, genome: str | None, recipe: str | None) -> "Choices":
    from circspec.genome.builtin import find_genome
    from circspec.tools.init import Choices
    from circspec.tools.init.recipes import find_recipe

    try:
        known = None if genome is None else find_genome(genome)
    except BadValueError as fault:
        raise error("bad_genome", str(fault), hint=fault.hint) from None
    return Choices(folder, known, None if recipe is None else find_recipe(recipe))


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
