"""The `diff` command."""

import json
from pathlib import Path

import click

from circspec.cli.terminal import example, write_out
from circspec.common.output import refuse_inputs, write_atomically
from circspec.diagnostics import Place, error


@click.command(
    "diff", epilog=example("diff old.svg new.svg", "diff old.svg new.svg --tolerance 0.5 --picture diff.png")
)
@click.argument("old", type=Path)
@click.argument("new", type=Path)
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1e6),
    metavar="PX",
    help="Ignore changes of position or size up to this many px. Default: 0.05.",
)
@click.option("--picture", type=Path, metavar="OUT", help="Draw the difference, as .svg or .png.")
@click.option("--json", "as_json", is_flag=True, help="Print the difference as JSON.")
def diff_command(old: Path, new: Path, tolerance: float | None, picture: Path | None, as_json: bool) -> None:
    """Show what changed in each layer between two SVG figures.

    The exit code is 0 if they are the same, and 1 if they differ or cannot be read.
    """
    from circspec.tools.diff.comparison import TOLERANCE, Comparison
    from circspec.tools.diff.picture import as_png, draw_picture

    if picture:
        if picture.suffix.lower() not in (".svg", ".png"):
            raise click.BadParameter("the name must end in .svg or .png", param_hint="--picture")
        refuse_inputs(picture, (old, new))
    tolerance = TOLERANCE if tolerance is None else tolerance
    comparison = Comparison(_content(old), _content(new), tolerance, (str(old), str(new)))
    difference = comparison.difference
    text = json.dumps(difference.as_json(), indent=1) if as_json else str(difference)
    write_out(f"{text}\n".encode())
    if picture:
        svg = draw_picture(comparison)
        write_atomically(picture, as_png(svg) if picture.suffix.lower() == ".png" else svg)
    raise SystemExit(int(bool(difference)))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as fault:
        message = f"cannot read the file: {fault.strerror}"
        raise error("missing_file", message, Place(str(path)), "give the path of an SVG file") from None
