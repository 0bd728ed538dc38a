"""The `build` and `validate` commands."""

import signal
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from circspec.cli.options import dpi_option, outputs_option, report_option, set_option, strict_option
from circspec.cli.progress import Progress
from circspec.cli.terminal import example, show
from circspec.common.output import refuse_inputs, write_atomically
from circspec.diagnostics import printable

if TYPE_CHECKING:
    from circspec.cli.jobs import Flags, Job, Outcome

_specs_argument = click.argument("specs", metavar="SPEC...", nargs=-1, required=True, type=Path)


@click.command(
    "build",
    epilog=example(
        "build plot.yaml",
        "build plot.yaml -o figure.pdf -o figure.png --dpi 600",
        "build plot.yaml --samples cohort.csv -o 'figures/${sample}.pdf' --jobs 4",
    ),
)
@_specs_argument
@outputs_option("Write to this .svg, .png, .pdf or .html file, to a folder/, or to stdout with -. You can repeat it.")
@strict_option
@click.option("--check", is_flag=True, help="Do not write the figure. Fail if OUT is not up to date.")
@report_option
@click.option("--emit", type=click.Choice(["spec", "ir"]), help="Print the full spec or the geometry, as JSON.")
@set_option
@click.option(
    "--samples", type=Path, metavar="SHEET", help="Build one figure for each row of this table of parameters."
)
@click.option(
    "-j",
    "--jobs",
    "workers",
    type=click.IntRange(1, 256),
    default=1,
    metavar="N",
    help="Build this many figures at the same time.",
)
@dpi_option
@click.option("--embed-font", is_flag=True, help="Embed the font in the SVG, for the characters that it uses.")
@click.option("--depfile", type=Path, metavar="F.d", help="Write the figure's input files as a rule for make.")
@click.option("--guides", is_flag=True, help="Draw each cell's outline and name.")
def build_command(
    specs: tuple[Path, ...],
    outputs: tuple[str, ...],
    report: Path | None,
    samples: Path | None,
    workers: int,
    depfile: Path | None,
    **given: Any,
) -> None:
    """Build figures. Without -o, each is written as SVG in the folder of its spec."""
    from circspec.cli import batch
    from circspec.cli.jobs import Flags

    flags = Flags(**given)
    planned = (
        batch.plan_jobs(specs, samples, output, given["settings"], flags.emit is not None)
        for output in dict.fromkeys(outputs or [None])
    )
    figures = [list(jobs) for jobs in zip(*planned, strict=True)]
    run_jobs(figures, flags, workers, report, depfile, samples)


def run_jobs(
    figures: "list[list[Job]]",
    flags: "Flags",
    workers: int = 1,
    report: Path | None = None,
    depfile: Path | None = None,
    samples: Path | None = None,
) -> NoReturn:
    """Writes the figures, and then the report and the rules for make. It ends with the exit code."""
    from circspec.cli import batch
    from circspec.cli.jobs import STDOUT, as_json, format_of

    jobs = [job for figure in figures for job in figure]
    if flags.dpi and all(format_of(job.output or "") != "png" for job in jobs):
        raise click.UsageError("--dpi applies only to PNG; add an output such as -o figure.png")
    if (flags.check or depfile) and any(job.output == STDOUT for job in jobs):
        raise click.UsageError("--check and --depfile need an output file")
    outcomes = _run(figures, flags, workers)
    for outcome in outcomes:
        outcome.inputs += [samples] if samples else []
    reports = [{"spec": str(each.job.spec), "output": each.job.output} | each.report for each in outcomes]
    is_one = (len(jobs) == 1 and not samples) or jobs[0].build is not None
    whole = outcomes[0].report if is_one else {"builds": reports}
    for path, content in ((report, as_json(whole)), (depfile, batch.depfile(outcomes))):
        if path and content:
            refuse_inputs(path, (used for each in outcomes for used in (*each.inputs, Path(each.job.output or ""))))
            write_atomically(path, content)
    raise SystemExit(int(any(outcome.failed for outcome in outcomes)))


@click.command("validate", epilog=example("validate plot.yaml"))
@_specs_argument
@strict_option
@set_option
def validate_command(specs: tuple[Path, ...], strict: bool, settings: dict[str, str]) -> None:
    """Report every error in specs and their data, and write nothing."""
    from circspec.cli.jobs import Flags, Job

    outcomes = _run([[Job(spec, None)] for spec in specs], Flags(settings, strict), 1)
    raise SystemExit(int(any(outcome.failed for outcome in outcomes)))


def _run(figures: "list[list[Job]]", flags: "Flags", workers: int) -> "list[Outcome]":
    from circspec.cli.jobs import run_all

    # Polars takes over Ctrl-C in a way that would let a stuck read go on waiting.
    if hasattr(signal, "siginterrupt"):
        signal.siginterrupt(signal.SIGINT, True)
    outcomes: list[Outcome] = []
    total = sum(map(len, figures))
    with Progress(total) as progress:
        for outcome in run_all(figures, flags, workers, progress):
            last = outcomes[-1] if outcomes else None
            again = last and (last.job.spec, last.job.sample) == (outcome.job.spec, outcome.job.sample)
            with progress.cleared():
                show([each for each in outcome.diagnostics if not (last and again and each in last.diagnostics)])
            outcomes.append(outcome)
    if total > 1 and (failed := [each.job.output or str(each.job.spec) for each in outcomes if each.failed]):
        click.echo(printable(f"circspec: {len(failed)} of {total} failed: {', '.join(failed)}"), err=True)
    return outcomes
