"""Reads each layer's tables, and does the work on them that needs no sectors."""

from contextlib import nullcontext, suppress

from circspec.common.errors import Errors
from circspec.common.records import replace
from circspec.compiler.page import LayerSpec, Page
from circspec.data.early_steps import with_first_steps
from circspec.data.query import LayerTables, RowQuery
from circspec.data.steps import check_steps
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import KnownSectors
from circspec.genome.assembly import Assembly
from circspec.genome.sources import LISTING_SHAPES
from circspec.inputs.files import Files, sources


def listing_shapes(page: Page, panel: int) -> set[str]:
    """Returns the shapes of those of a panel's tables that list their own sectors: trees and flows."""
    own = (layer.options for layer in page.layers if page.circles[layer.circle].panel == panel)
    return {str(each.row_needs().draws) for each in own if each.data is not None} & LISTING_SHAPES.keys()


def read_tables(
    page: Page, declared: list[Assembly | None], files: Files, errors: Errors
) -> list[tuple[LayerSpec, LayerTables]]:
    """`declared` is by panel."""
    queries = [(layer, RowQuery.of(layer.options, layer.options.row_needs(), layer.node)) for layer in page.layers]
    distinct = {id(each): each for each in declared if each is not None}
    sectors = {key: each.as_evidence() for key, each in distinct.items()}
    listing = [listing_shapes(page, panel) for panel in range(len(page.panels))]
    leaves = _leaves_by_panel(page, queries, files)
    # Then another layer may decide the ends of a layer's value axis.
    has_shared_limits = any(query.needs.shares_range for _, query in queries) and any(
        query.needs.value_limits != (None, None) for _, query in queries
    )

    def read(layer: LayerSpec, query: RowQuery) -> tuple[LayerSpec, LayerTables]:
        check_steps(query)
        panel = page.circles[layer.circle].panel
        known = sectors.get(id(declared[panel])) or (leaves.get(panel) if query.shape == "intervals" else None)
        query = _for_sectors(replace(query, sectors=known), page, panel, declared[panel], listing[panel])
        if has_shared_limits:
            query = replace(query, needs=replace(query.needs, value_limits=None))
        query = with_first_steps(query, files, declared[panel])
        return layer, layer.options.before_sectors(LayerTables(query, layer.options.read(query, files)), files)

    is_large = files.are_read_together([(layer.options.data, layer.node / "data") for layer in page.layers])
    with files.used_in_any_order() if is_large else nullcontext():
        found = errors.map(lambda each: read(*each), queries, is_large)
    inputs = {layer.id: own.inputs for layer, own in found}
    return [(layer, replace(own, inputs=inputs.get(layer.host, [])) if layer.host else own) for layer, own in found]


def _leaves_by_panel(page: Page, queries: list[tuple[LayerSpec, RowQuery]], files: Files) -> dict[int, KnownSectors]:
    """The leaves of a panel's first tree show which column of another table names them."""
    found: dict[int, KnownSectors] = {}
    for layer, query in queries:
        panel = page.circles[layer.circle].panel
        if query.shape == "tree" and panel not in found:
            with suppress(CircspecError):  # the layer reports it
                for each in layer.options.read(query, replace(files, log=Log()))[:1]:
                    found[panel] = Assembly(each.table.sequences, LISTING_SHAPES["tree"]).as_evidence()
    return found


def _for_sectors(query: RowQuery, page: Page, panel: int, declared: Assembly | None, listing: set[str]) -> RowQuery:
    """Says whether rows may only name their sectors, and offers the sector table to a layer that has no data."""
    table, node = page.panels[panel].ideograms.table, page.panels[panel].node / "ideograms" / "table"
    has_positions = declared.origin.has_positions if declared else "tree" not in listing
    is_table = table is not None and query.shape == "intervals"
    if table is not None and is_table:
        own = [source for source, _ in sources(query.options.data or table, node)]
        query, is_table = (
            replace(query, sector_table=(table, node)),
            own == [source for source, _ in sources(table, node)],
        )
    may_be_named = is_table or not has_positions or "tree" in listing or ("flows" in listing and declared is None)
    needs = replace(query.needs, whole_sectors=query.needs.whole_sectors or (may_be_named and query.shape != "flows"))
    return replace(query, needs=needs, has_positions=has_positions and not is_table)
