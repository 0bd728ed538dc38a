"""The command line. Commands import the compiler only when they run, so that `--help` is quick."""

import errno
import os
import sys
from typing import Any

import click

from circspec.cli.build import build_command, validate_command
from circspec.cli.builtin import genomes_command, schema_command
from circspec.cli.diff import diff_command
from circspec.cli.importing import import_command
from circspec.cli.init import draw_command, init_command, recipes_command
from circspec.cli.inspect import layout_command, locate_command
from circspec.cli.read import formats_command, read_command
from circspec.cli.terminal import example, explain, show
from circspec.cli.tuning import tune_process
from circspec.cli.watch import watch_command


class _Commands(click.Group):
    """The group of commands. It turns every failure into a message and an exit code, never a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, SystemExit):
            raise
        except KeyboardInterrupt:
            click.echo("circspec: interrupted", err=True)
            ctx.exit(130)
        except BaseException as fault:  # a panic in a compiled library is not an Exception
            if isinstance(fault, OSError) and fault.errno in (errno.EPIPE, errno.ENOSPC):
                # So that Python's own last flush of stdout has nothing to complain of.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(fault, BrokenPipeError):
                show(explain(fault))
            ctx.exit(1)


@click.group(cls=_Commands, epilog=example("build plot.yaml"), context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="circspec")
def main() -> None:
    """Compile a YAML spec to a circular genome figure."""
    tune_process()


for _command in (
    draw_command,
    init_command,
    build_command,
    validate_command,
    watch_command,
    diff_command,
    import_command,
    read_command,
    layout_command,
    locate_command,
    recipes_command,
    schema_command,
    genomes_command,
    formats_command,
):
    main.add_command(_command)
