"""Chooses plain layers for the files that have no role in a recipe."""

from collections import Counter

from circspec.common.records import replace
from circspec.formats.text.headers import find_by_part
from circspec.inputs.file_facts import escaped, labels_of
from circspec.tools.init.data_file import DataFile
from circspec.tools.init.plain import features, links, numeric, tool_tables
from circspec.tools.init.proposal import FileInFigure, ProposedLayer
from circspec.tools.init.sectors import Sectors

_A_COHORT = 7  # this many files of one kind are drawn as one heat map
_WHITE = ("white", "255,255,255", "#fff", "#ffffff")
_HEIGHTS_ALONE = {"scatter": 0.45, "histogram": 0.35, "area": 0.35, "line": 0.35, "tile": 0.12}


def choose_layers(files: list[DataFile], sectors: Sectors, shown: float, is_alone: bool) -> list[ProposedLayer]:
    """`is_alone` says that no recipe draws anything else."""
    by_label = []
    has_white_sectors = any((each.color or "").lower() in _WHITE for each in sectors.sequences)
    for file, name in zip(files, labels_of([each.path for each in files]), strict=True):
        groups = sectors.groups.get(file.written)
        data = {"path": file.written, **groups} if groups else file.written
        own = _layers_of(FileInFigure(file, data, escaped(name), shown, has_white_sectors))
        by_label += [(escaped(name), layer) for layer in own]
    layers = sorted(_cohorts(_named_apart(by_label), files), key=lambda layer: not _is_outermost(layer))
    height = _HEIGHTS_ALONE.get(layers[0].options.get("type", "")) if is_alone and len(layers) == 1 else None
    return [replace(layers[0], options=layers[0].options | {"height": height})] if height else layers


def _named_apart(by_label: list[tuple[str, ProposedLayer]]) -> list[ProposedLayer]:
    """Rings of several files that are named after the same column get their files' labels too."""
    uses = Counter(name for name, _ in {(layer.options.get("name"), label) for label, layer in by_label} if name)
    return [
        replace(layer, options=layer.options | {"name": f"{layer.options['name']}, {label}"})
        if uses[layer.options.get("name")] > 1
        else layer
        for label, layer in by_label
    ]


def _is_outermost(layer: ProposedLayer) -> bool:
    """Labels and genes go next to the ticks."""
    return layer.options.get("type") in ("text", "genes") or "label" in layer.options


def _layers_of(source: FileInFigure) -> list[ProposedLayer]:
    file, kind = source.file, source.file.format.name
    if not file.is_placed or file.rows.is_empty():
        return []
    if kind in ("vcf", "bcf"):
        return features.small_variants(source) + links.structural_variants(source)
    if kind in ("sam", "bam"):
        return features.coverage(source)
    if kind == "gwas":
        return numeric.manhattan(source)
    if kind in tool_tables.LAYERS:
        return tool_tables.LAYERS[kind](source)
    if "chrom2" in file.rows.columns:
        return links.pairs(source)
    if features.is_table_of_genes(source):
        is_only_length = find_by_part([file.value_column], "length") is not None
        return features.genes(source) + ([] if is_only_length else numeric.valued(source))
    valued = numeric.covered_fraction(source) or numeric.valued(source)
    return valued or (features.genes if features.holds_genes(source) else features.intervals)(source)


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
