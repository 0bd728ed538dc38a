"""The pipeline, from a valid spec to a scene. Each pass runs once over the whole figure, and returns new values."""

from typing import Any

from msgspec import Struct

from circspec.common.errors import Errors
from circspec.common.threads import are_large
from circspec.compiler.circle import make_circle
from circspec.compiler.circle_layout import CircleLayout
from circspec.compiler.language import FullSpec
from circspec.compiler.layers import choose_sectors, make_rows, paint_layers, read_tables, warn_of_unused_rules
from circspec.compiler.page import list_page
from circspec.compiler.page_drawing import draw_page
from circspec.compiler.panels.sizes import lay_out_page
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Log
from circspec.genome.sources import assemble, declared_assembly
from circspec.inputs.files import Files
from circspec.ir import Scene
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node


class Compiled(Struct, frozen=True):
    """A figure as geometry, with the layout that it came from and the account of each layer's rows."""

    scene: Scene
    circles: list[CircleLayout]  # the main circle is the first
    accounts: list[dict[str, Any]]  # the report's `layers`


def compile_spec(spec: FullSpec, root: Node, files: Files, log: Log, outlines: bool = False) -> Compiled:
    """Runs every pass. `outlines` adds the outline and the name of each cell."""
    page = list_page(spec, root)
    errors = Errors(log)

    declared = declared_assembly(spec.ideograms, root / "ideograms", files)
    tables = read_tables(page, declared, files, errors)
    errors.raise_any()
    inputs = [(own.query.shape, each) for layer, own in tables if layer.circle == 0 for each in own.inputs]
    assembly = assemble(declared, spec.ideograms, root / "ideograms", files, inputs)
    sectors = [choose_sectors(circle, page, assembly) for circle in page.circles]

    is_large = are_large(own.height for _, own in tables)
    rows = errors.map(lambda each: make_rows(*each, sectors[each[0].circle], page, log), tables, is_large)
    layers = paint_layers(page, rows, errors)
    errors.raise_any()
    warn_of_unused_rules(page, rows, log)

    log.activity = "drawing"
    circles = [make_circle(page, at, own, layers, log) for at, own in enumerate(sectors)]
    layouts = lay_out_page(page, circles)
    drawing = draw_page(page, layouts, outlines)
    for diagnostic in drawing.diagnostics:
        log.add(diagnostic)
    return Compiled(drawing.scene, layouts, [layer_account(layer, counts) for layer, counts in drawing.counts])


def layer_account(layer: Layer, counts: RowCounts) -> dict[str, Any]:
    """A layer's entry in the report. `counts` are those of the passes after its rows were made."""
    # Besides how a file is read, its folder and the sectors that its names mean may be guesses.
    guessed = {each.about.get("file") for each in layer.data.ledger.log.diagnostics if each.code.startswith("guessed_")}
    sources = [
        {
            "path": each.path,
            "format": reading.format.what,
            "columns": {role: column.what for role, column in reading.columns.items()},
            "guessed": reading.guessed or each.path in guessed,
        }
        for each in layer.data.inputs
        if each.path is not None and (reading := each.table.reading)
    ]
    return {"id": layer.id} | layer.data.ledger.as_json(counts) | {"sources": sources}
