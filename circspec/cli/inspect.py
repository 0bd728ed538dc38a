"""The `layout` and `locate` commands, which tell where things are in a figure."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from circspec.cli.options import set_option
from circspec.cli.terminal import example, show, table

if TYPE_CHECKING:
    from circspec.api import Figure


def _figure(spec: Path, settings: dict[str, str]) -> "Figure":
    from circspec.api import Figure
    from circspec.compiler.build import Build

    figure = Figure(Build(spec, settings))
    show(figure.diagnostics)
    return figure


def _columns(rows: list[dict[str, Any]], *keys: str) -> str:
    def text(key: str, value: Any) -> str:
        if isinstance(value, float):
            return format(value, ".15g" if key in ("start", "end") else ".6g")
        return "" if value is None else str(value)

    return table(keys, ([text(key, row[key]) for key in keys] for row in rows))


@click.command("layout", epilog=example("layout plot.yaml --json"))
@click.argument("spec", type=Path)
@click.option("--json", "as_json", is_flag=True, help="Print everything, as JSON.")
@set_option
def layout_command(spec: Path, as_json: bool, settings: dict[str, str]) -> None:
    """Print the ranges, angles and radii of every sector, track and cell."""
    layout = _figure(spec, settings).layout
    if as_json:
        click.echo(json.dumps(layout, indent=1))
        return
    blocks = [_columns([layout["figure"]], *layout["figure"])]
    panels = layout.get("panels", [layout])
    for circle in (own for panel in panels for own in (panel, panel.get("nested")) if own):
        if "id" in circle:
            place = [circle | {"panel": circle["id"]}]
            blocks.append(_columns(place, "panel", "letter", "title", "center_x", "center_y", "radius"))
        blocks.append(_columns(circle["sectors"], "name", "start", "end", "start_angle", "end_angle", "gap_after"))
        if circle["tracks"]:
            cells = [{"track": track["id"], **cell} for track in circle["tracks"] for cell in track["cells"]]
            blocks.append(_columns(circle["tracks"], "id", "type", "r0", "r1", "min", "max", "scale", "orientation"))
            blocks.append(_columns(cells, "track", "sector", "start_angle", "end_angle", "r0", "r1", "min", "max"))
    click.echo("\n\n".join(blocks))


@click.command("locate", epilog=example("locate plot.yaml --track cnv --sector chr7 --at 140Mb --value 2"))
@click.argument("spec", type=Path)
@click.option("--track", required=True, help="The track's id.")
@click.option("--sector", required=True, help="The sector's name.")
@click.option("--panel", help="The panel's id, title, letter or number, if several have the track and the sector.")
@click.option("--at", help="A position in the sector. Use it with --value.")
@click.option("--value", type=float, help="A value on the track's scale.")
@click.option("--angle", type=float, help="An angle in degrees, clockwise from 12 o'clock. Use it with --radius.")
@click.option("--radius", type=float, help="A distance from the centre, as a fraction of the circle's radius.")
@set_option
def locate_command(
    spec: Path, track: str, sector: str, panel: str | None, settings: dict[str, str], **point: Any
) -> None:
    """Convert between a cell's coordinates and the circle's."""
    if {key for key, value in point.items() if value is not None} not in ({"at", "value"}, {"angle", "radius"}):
        raise click.UsageError("give --at and --value, or --angle and --radius")
    click.echo(json.dumps(_figure(spec, settings).locate(track, sector, panel=panel, **point)))
