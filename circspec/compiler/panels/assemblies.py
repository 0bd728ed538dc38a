"""Finds the sequences of each panel, and makes a panel of each sequence where the spec says `separate`."""

from collections.abc import Mapping

from circspec.common.records import replace
from circspec.compiler.language import FullSpec
from circspec.compiler.layer_tables import listing_shapes
from circspec.compiler.page import LayerSpec, Page, list_page
from circspec.data.query import LayerTables
from circspec.data.sectors.clustering import clustered
from circspec.data.sectors.table import own_sectors, read_table, with_table
from circspec.formats.table import Shape
from circspec.genome.assembly import Assembly
from circspec.genome.replicons import Replicon, separate
from circspec.genome.selection import select
from circspec.genome.sources import assemble, declared_assembly
from circspec.inputs.files import Files, Input
from circspec.spec.document import MAX_PANELS

Tables = list[tuple[LayerSpec, LayerTables]]


def declared_assemblies(page: Page, files: Files) -> list[Assembly | None]:
    """Returns each panel's assembly if the spec declares it. Neighbours with equal `ideograms` share one."""
    found: list[Assembly | None] = []
    last = None
    for index, panel in enumerate(page.panels):
        node, options = panel.node / "ideograms", panel.ideograms
        table = None if options.table is None or listing_shapes(page, index) else read_table(options, node, files)
        if last is not None and node.value == last.value and options.table is None:
            found.append(found[-1])
        else:
            found.append(declared_assembly(options, node, files, own_sectors(table) if table else None))
        last = node
        if options.separate and (assembly := found[-1]):
            _replicons(page, index, assembly)  # refuses too many circles before any data is read
    return found


def panel_assemblies(page: Page, declared: list[Assembly | None], tables: Tables, files: Files) -> list[Assembly]:
    inputs: dict[int, list[tuple[Shape, Input]]] = {}
    for layer, own in tables:
        inputs.setdefault(layer.circle, []).extend((own.query.shape, each) for each in own.inputs)
    found = []
    for panel, given in zip(page.panels, declared, strict=True):
        options, node = panel.ideograms, panel.node / "ideograms"
        assembly = assemble(given, options, node, files, inputs.get(panel.circles[0], []))
        for key in ("order_by", "cluster") if assembly.tree is not None else ():
            if getattr(options, key):
                message = f"the sectors follow the leaves of a tree, so '{key}' cannot order them"
                raise (node / key).error("conflict", message, f"remove '{key}', or the tree's 'data'")
        assembly = with_table(assembly, read_table(options, node, files), options, node, files)
        found.append(clustered(assembly, options, node, files.log))
    return found


def separated(
    spec: FullSpec, page: Page, assemblies: list[Assembly], tables: Tables
) -> tuple[Page, list[Assembly], Tables]:
    """Lists the page again, with a panel for each separate sequence. The copies of a layer share its tables."""
    replicons: Mapping[int, list[Replicon]] = {
        at: _replicons(page, at, assemblies[at]) for at, panel in enumerate(page.panels) if panel.ideograms.separate
    }
    if not replicons:
        return page, assemblies, tables
    origins = [at for at in range(len(page.panels)) for _ in replicons.get(at, [None])]
    if len(origins) > MAX_PANELS:
        message = f"with 'separate' there are {len(origins):,} panels, but the limit is {MAX_PANELS:,}"
        raise (page.node / "panels").error("limit", message, "keep the longest sequences with 'top' or 'min_length'")
    listed = list_page(spec, page.node, replicons)
    by_id = {layer.id: own for layer, own in tables}
    copies = []
    for layer in listed.layers:
        index = listed.circles[layer.circle].panel
        own = by_id[page.panels[origins[index]].id_prefix + layer.id.removeprefix(listed.panels[index].id_prefix)]
        copies.append((layer, replace(own, query=replace(own.query, options=layer.options))))
    return listed, [assemblies[at] for at in origins], copies


def _replicons(page: Page, index: int, assembly: Assembly) -> list[Replicon]:
    panel = page.panels[index]
    circles = (page.circles[at] for at in panel.circles)
    main, *nested = (select(assembly, each.ideograms, each.node / "ideograms") for each in circles)
    return separate(main, nested[0] if nested else None, panel.node / "ideograms" / "separate")
