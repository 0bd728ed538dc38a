"""Options that several commands take."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click


def _settings(_context: click.Context, _parameter: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    for text in texts:
        if "=" not in text[1:]:
            raise click.BadParameter(f"'{text}' is not KEY=VALUE")
    return dict(text.split("=", 1) for text in texts)


set_option = click.option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_settings,
    help="Set a parameter, or a key such as figure.title or tracks.ID.color.",
)
strict_option = click.option("--strict", is_flag=True, help="Fail if there is any warning.")
report_option = click.option(
    "--report", type=Path, metavar="F.json", help="Write a report of the rows that each layer read, drew and dropped."
)
dpi_option = click.option(
    "--dpi", type=click.FloatRange(1), metavar="N", help="Set the resolution of a PNG. Default: 300."
)


def outputs_option(help: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option("-o", "--output", "outputs", metavar="OUT", multiple=True, help=help)
