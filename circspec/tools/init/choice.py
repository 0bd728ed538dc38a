"""Chooses the layers for each file."""

from circspec.common.records import replace
from circspec.tools.init import features, links, numeric, tool_tables
from circspec.tools.init.proposal import FileInFigure, ProposedLayer
from circspec.tools.init.sectors import Sectors
from circspec.tools.init.survey import DataFile

_A_COHORT = 7  # this many files of one kind are drawn as one heat map
_HEIGHTS_ALONE = {"scatter": 0.45, "histogram": 0.35, "area": 0.35, "line": 0.35, "tile": 0.12}


def choose_layers(files: list[DataFile], sectors: Sectors, shown: float) -> list[ProposedLayer]:
    layers = []
    sequenced: set[tuple[str | None, float]] = set()
    for file in files:
        groups = sectors.groups.get(file.written)
        source = FileInFigure(file, {"path": file.written, **groups} if groups else file.written, shown)
        layers += _layers_of(source)
        # A FASTA file and a GenBank file of one genome have the same bases.
        own = {((groups or {}).get("group"), each.end) for each in file.sequences}
        if file.has_bases and not own <= sequenced:
            layers += features.composition(source)
            sequenced |= own
    side_by_side = "groups" in sectors.options or isinstance(sectors.options.get("karyotype"), list)
    layers = sorted(_cohorts(_merged(layers, side_by_side), files), key=_depth)
    return [_with_height(layer, layers) for layer in layers]


def _depth(layer: ProposedLayer) -> int:
    """Returns a sort key. Labels and genes go outermost, next to the ticks, and a tree goes innermost."""
    kind = layer.options.get("type")
    return 0 if kind in ("text", "genes") or "label" in layer.options else 2 if kind == "tree" else 1


def _with_height(layer: ProposedLayer, layers: list[ProposedLayer]) -> ProposedLayer:
    """Gives more height to a track that is alone, and less to a tree that must leave room for links."""
    kind = layer.options.get("type")
    crowded_tree = kind == "tree" and any(each.key == "links" for each in layers)
    height = 0.15 if crowded_tree else _HEIGHTS_ALONE.get(kind or "") if len(layers) == 1 else None
    return replace(layer, options=layer.options | {"height": height}) if height else layer


def _layers_of(source: FileInFigure) -> list[ProposedLayer]:
    file, kind = source.file, source.file.format.name
    if file.is_tree:
        return [source.track("tree", "Each leaf is a sector.", name=None)]
    if file.is_flows:
        return links.chords(source)
    if not file.is_placed:
        return [] if file.only_lengths else numeric.traits(source)
    if file.rows.is_empty():
        return []
    if kind in ("vcf", "bcf"):
        return features.small_variants(source) + links.structural_variants(source)
    if kind in ("sam", "bam"):
        return features.coverage(source)
    if kind == "gwas":
        return numeric.manhattan(source)
    if kind == "gwas-traits":
        return numeric.manhattans(source)
    if kind in tool_tables.LAYERS:
        return tool_tables.LAYERS[kind](source)
    if "chrom2" in file.rows.columns:
        return links.pairs(source)
    return numeric.valued(source) or (features.genes if features.holds_genes(source) else features.intervals)(source)


def _merged(layers: list[ProposedLayer], side_by_side: bool) -> list[ProposedLayer]:
    """Puts the genes of genomes that lie side by side in one track, and does the same for each GC measure."""
    merged: dict[object, ProposedLayer] = {}
    for at, layer in enumerate(layers):
        kind, name = layer.options.get("type"), layer.options.get("name", "")
        key: object = at
        if side_by_side and kind == "genes":
            key = "Genes"
        elif side_by_side and any("gc" in step for step in layer.options.get("transform", ())):
            key = name
        if (first := merged.setdefault(key, layer)) is not layer:
            shared = {name: value for name, value in first.options.items() if layer.options.get(name) == value}
            data = [*_listed(first.options["data"]), layer.options["data"]]
            merged[key] = ProposedLayer(first.key, first.remark, {"type": kind, "name": key, "data": data} | shared)
    return list(merged.values())


def _listed(data: object) -> list[object]:
    return data if isinstance(data, list) else [data]


def _cohorts(layers: list[ProposedLayer], files: list[DataFile]) -> list[ProposedLayer]:
    """Replaces the tracks of many files of one kind with one heat map, because each track would be too thin."""
    by_path = {each.written: each for each in files}
    kinds: dict[tuple[str, object], list[ProposedLayer]] = {}
    for layer in layers:
        options = layer.options
        if options.get("type") in ("histogram", "area", "scatter") and isinstance(options["data"], str):
            steps = [step for step in options.get("transform", ()) if "bin" not in step or step["op"] == "count"]
            kinds.setdefault(
                (by_path[options["data"]].format.name, repr((steps, options.get("value"), options.get("filter")))), []
            ).append(layer)
    for (kind, _), alike in kinds.items():
        paths = [layer.options["data"] for layer in alike]
        if len({by_path[path].title for path in paths}) == len(paths) >= _A_COHORT:
            options = {key: value for key, value in alike[0].options.items() if key in ("value", "filter", "transform")}
            if any("rainfall" in step for step in options.get("transform", ())):
                options["transform"] = [{"bin": "auto", "op": "count"}]
            if kind in ("seg", "cnvkit"):
                options["color"] = numeric.copy_number_color(0)
            elif kind in ("purple", "ascat", "facets"):
                options["color"] = numeric.copy_number_color(tool_tables.neutral_value(by_path[paths[0]]))
            heatmap = ProposedLayer(
                "tracks", "Each file is one ring.", {"type": "heatmap", "data": paths, "series": "file"} | options
            )
            layers = [
                heatmap if layer is alike[0] else layer for layer in layers if layer is alike[0] or layer not in alike
            ]
    return layers
