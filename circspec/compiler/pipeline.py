"""The pipeline, from a valid spec to a scene. Each pass runs once over the whole figure, and returns new values."""

from typing import Any

from msgspec import Struct

from circspec.common.errors import Errors
from circspec.common.records import replace
from circspec.common.threads import are_large
from circspec.compiler.circles.circle import make_circle
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.ignored_keys import note_ignored_keys
from circspec.compiler.language import FullSpec
from circspec.compiler.layer_tables import read_tables
from circspec.compiler.layers import make_rows, warn_of_unused_rules
from circspec.compiler.legend_room import lay_out_around_legend
from circspec.compiler.page import PanelSpec, list_page
from circspec.compiler.page_drawing import draw_page
from circspec.compiler.page_fit import fit_page
from circspec.compiler.painting import paint_layers
from circspec.compiler.panels.assemblies import declared_assemblies, panel_assemblies, separated
from circspec.compiler.panels.messages import panel_logs
from circspec.compiler.panels.sharing import share_bin_sizes, share_value_axes
from circspec.compiler.panels.sizes import lay_out_page
from circspec.compiler.sectors import choose_sectors, share_sector_colors
from circspec.compiler.untangling import with_untangled_sectors
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Log
from circspec.inputs.files import Files
from circspec.ir import Point, Scene
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node


class Compiled(Struct, frozen=True):
    """A figure as geometry, with the layout that it came from and the account of each layer's rows."""

    scene: Scene
    circles: list[CircleLayout]  # the main circle is the first
    accounts: list[dict[str, Any]]  # the report's `layers`
    panels: list[tuple[PanelSpec, Point]]  # each with its centre


def compile_spec(spec: FullSpec, root: Node, files: Files, log: Log, outlines: bool = False) -> Compiled:
    """Runs every pass. `outlines` adds the outline and the name of each cell."""
    page = list_page(spec, root)
    errors = Errors(log)

    declared = declared_assemblies(page, files)
    tables = read_tables(page, declared, files, errors)
    errors.raise_any()
    assemblies = panel_assemblies(page, declared, tables, files)
    assemblies = [with_untangled_sectors(page, at, each, tables, files) for at, each in enumerate(assemblies)]
    page, assemblies, tables = separated(spec, page, assemblies, tables)
    sectors = share_bin_sizes(page, [choose_sectors(each, page, assemblies[each.panel]) for each in page.circles])
    sectors = share_sector_colors(sectors)

    is_large = are_large(own.height for _, own in tables)
    with panel_logs(page, log) as logs:
        rows = errors.map(
            lambda each: make_rows(*each, sectors[each[0].circle], page, replace(files, log=logs[each[0].circle])),
            tables,
            is_large,
        )
        layers = paint_layers(page, rows, errors)
    errors.raise_any()
    warn_of_unused_rules(page, rows, log)
    note_ignored_keys(page, log)

    log.activity = "drawing"
    circles = [make_circle(page, at, own, layers, log) for at, own in enumerate(sectors)]
    circles = share_value_axes(page, circles)
    page, layouts = fit_page(page, lambda sized: lay_out_around_legend(sized, circles, lay_out_page, log))
    drawing = draw_page(page, layouts, outlines)
    for diagnostic in drawing.diagnostics:
        log.add(diagnostic)
    panels = {layer.id: page.panels[each.circle.spec.panel].id for each in layouts for layer in each.circle.layers}
    guessed = {each.about.get("file") for each in log.diagnostics if each.code.startswith("guessed_")}
    accounts = [layer_account(layer, counts, panels[layer.id], guessed) for layer, counts in drawing.counts]
    return Compiled(drawing.scene, layouts, accounts, list(zip(page.panels, drawing.centers, strict=True)))


def layer_account(layer: Layer, counts: RowCounts, panel: str | None, guessed: set[str | None]) -> dict[str, Any]:
    """A layer's entry in the report. `counts` are those of the passes after its rows were made.

    `guessed` has the files whose folder is a guess, or the sectors that their names mean.
    """
    sources = [
        {
            "path": each.path,
            "format": reading.format.what,
            "columns": {role: column.what for role, column in reading.columns.items()},
            "guessed": reading.guessed or each.path in guessed,
        }
        for each in (*layer.data.inputs, *layer.data.ledger.joined)
        if each.path is not None and (reading := each.table.reading)
    ]
    names = {"id": layer.id, "panel": panel} if panel else {"id": layer.id}
    return names | layer.data.ledger.as_json(counts) | {"sources": sources}
