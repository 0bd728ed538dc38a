"""`build` and `validate`."""

from pathlib import Path

import click

from circspec.cli.terminal import example, show
from circspec.output import refuse_inputs, write_atomically


@click.command("build", epilog=example("build plot.yaml", "build plot.yaml -o figure.svg --strict"))
@click.argument("spec", type=Path)
@click.option("-o", "--output", metavar="OUT", help="Where to write; - is stdout. Default: beside the spec.")
@click.option("--strict", is_flag=True, help="Fail on any warning.")
@click.option("--report", type=Path, metavar="F.json", help="Write what became of each layer's rows.")
@click.option("--emit", type=click.Choice(["spec", "ir"]), help="Print the full spec or the geometry, as JSON.")
@click.option("--guides", is_flag=True, help="Draw each cell's outline and name.")
def build_command(
    spec: Path, output: str | None, strict: bool, report: Path | None, emit: str | None, guides: bool
) -> None:
    """Build a figure."""
    from circspec.cli.jobs import STDOUT, Job, as_json, run

    outcome = run(Job(spec, output or (STDOUT if emit else str(spec.with_suffix(".svg"))), strict, emit, guides))
    show(outcome.diagnostics)
    if report:
        refuse_inputs(report, outcome.inputs)
        write_atomically(report, as_json(outcome.report))
    raise SystemExit(int(outcome.failed))


@click.command("validate", epilog=example("validate plot.yaml"))
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True, type=Path)
@click.option("--strict", is_flag=True, help="Fail on any warning.")
def validate_command(specs: tuple[Path, ...], strict: bool) -> None:
    """Report every error in specs and their data, and write nothing."""
    from circspec.cli.jobs import Job, run

    outcomes = [run(Job(spec, None, strict)) for spec in specs]
    show(diagnostic for outcome in outcomes for diagnostic in outcome.diagnostics)
    raise SystemExit(int(any(outcome.failed for outcome in outcomes)))
