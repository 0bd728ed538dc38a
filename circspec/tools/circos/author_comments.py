"""Moves the author's comments from the configuration to the parts of the spec that its blocks and settings became."""

from collections.abc import Iterator, Mapping
from typing import Any

from circspec.spec.yaml_writer import CommentedMap
from circspec.tools.circos.config.comments import Comments
from circspec.tools.circos.config.syntax import Block
from circspec.tools.circos.layers.properties import properties_of
from circspec.tools.circos.remarks import Section

Targets = dict[str, list[str]]


def _targets(pairs: str) -> Targets:
    """Each word names settings or blocks, and then the keys that they may become, as in `a,b=first|second.inner`."""
    split = (word.split("=") for word in pairs.split())
    return {name: keys.split("|") for names, keys in split for name in names.split(",")}


# A setting that is not listed goes to the key of its own name.
_ROOT = _targets("""
    karyotype=ideograms.karyotype|ideograms.genome|ideograms.groups|ideograms.sectors background=figure.background
    chromosomes,chromosomes_order,chromosomes_breaks,chromosomes_display_default=ideograms.show
    chromosomes_reverse=ideograms.reverse chromosomes_scale=ideograms.scale chromosomes_color=ideograms.color
    chromosomes_radius=ideograms.radius show_ticks,show_tick_labels,show_grid=ideograms.ticks zooms=ideograms.zoom
""")
_IMAGE = _targets("""
    radius=figure.size background=figure.background angle_offset=ideograms.start_angle
    angle_orientation=ideograms.direction
""")
_IDEOGRAM = _targets("""
    radius=figure.radius thickness=ideograms.thickness fill,fill_color,color=ideograms.color
    stroke_color=ideograms.stroke stroke_thickness=ideograms.stroke_width show_bands,fill_bands=ideograms.bands
    band_transparency=ideograms.bands.opacity band_stroke_color=ideograms.bands.stroke
    band_stroke_thickness=ideograms.bands.stroke_width show_label=ideograms.labels
    label_font=ideograms.labels.bold|ideograms.labels label_size=ideograms.labels.font_size
    label_radius=ideograms.labels.radius label_center=ideograms.labels.centered label_color=ideograms.labels.color
    label_parallel=ideograms.labels.facing
    label,label_format,label_case,label_with_tag=ideograms.labels.rename|ideograms.labels
    default,break=ideograms.gap pairwise=ideograms.gap_after|ideograms.gap spacing=ideograms.gap
    axis_break,axis_break_style,break_style=ideograms.break_marks rules=ideograms.color
""")
_TICK = _targets("""
    spacing,rspacing=major position,rposition=at spacing_type=relative thickness=stroke_width chromosomes=sectors
    show_label,label_relative=labels label_size=font_size multiplier,rmultiplier=unit_size prefix,suffix=format
    tick_separation=min_spacing label_separation=min_label_spacing skip_first_label,skip_last_label=skip_labels
    grid_color=grid.color grid_thickness=grid.stroke_width grid_start=grid.r0 grid_end=grid.r1 offset=radius
""")
_LAYER = _targets("""
    file=data fill_under,scale_log_base,color_mapping=color extend_bin=extend stroke_type=outline margin=clearance
    padding=lane_gap|stack.spacing|transform layers_overflow=excess layers_overflow_color=excess_color flat=twist
    label_snuggle,max_snuggle_distance,rpadding,link_dims=stack show_links=leaders|stroke label_parallel=facing
    label_font=bold|font_size record_limit,skip_run,minsize,sort=transform sort_bin_values=order connector_dims=stub
    normalize_bin_values=bars axes=grid backgrounds=background rules=rules|filter|transform ideogram=r0
""")
_RULE = _targets("condition=when flow=stop")


def add_author_comments(spec: Section, root: Block) -> None:
    sections: dict[int, list[Section]] = {}
    for section in _sections(spec):
        sections.setdefault(id(section.place), []).append(section)
    spec.comments[1:1] = root.comments
    _add_settings(spec, root, _ROOT, keeps_others=True)
    _add_inner_blocks(spec, root, {"zooms": _ROOT["zooms"]})
    _add_settings(spec, root.one("image"), _IMAGE)
    _add(spec, ["figure"], Comments(tuple(root.one("image").comments)))
    _add_colors(spec, root.one("colors"))
    _add_ideogram(spec, root.one("ideogram"))
    _add_list(spec, root.one("ticks"), "ideograms.ticks")
    for tick in root.one("ticks").all("tick"):
        for section in sections.get(id(tick.place), [])[:1]:
            section.comments[:0] = tick.comments
            _add_settings(section, tick, _TICK, keeps_others=True)
    for name, key in (("highlight", "tracks"), ("plot", "tracks"), ("link", "links")):
        holder = root.one(f"{name}s")
        layers = [(block, sections[id(block.place)]) for block in holder.all(name) if id(block.place) in sections]
        for block, own in layers:
            _add_layer(block, own, sections)
        if layers:
            _add_list(spec, holder, key)


def _sections(value: Any) -> Iterator[Section]:
    if isinstance(value, Section):
        yield value
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _sections(item)


def _add_colors(spec: Section, colors: Block) -> None:
    _add(spec, ["colors"], Comments(tuple(colors.comments)))
    for name, entries in colors.entries.items():
        _add(spec, [f"colors.{name}"], entries[-1].comments)


def _add_ideogram(spec: Section, ideogram: Block) -> None:
    spec["ideograms"].comments[:0] = ideogram.comments
    spacing = ideogram.one("spacing")
    _add(spec, _IDEOGRAM["spacing"], Comments(tuple(spacing.comments)))
    for block in (ideogram, spacing):
        spec["ideograms"].comments += _add_settings(spec, block, _IDEOGRAM)
        _add_inner_blocks(spec, block, {name: _IDEOGRAM[name] for name in ("pairwise", "break_style", "rules")})


def _add_list(spec: Section, holder: Block, key: str) -> None:
    """The settings of <plots> and the like apply to every block in it, so their comments go above the list."""
    _add(spec, [key], Comments((*holder.comments, *_named_comments(holder))))


def _add_layer(block: Block, own: list[Section], sections: Mapping[int, list[Section]]) -> None:
    """`own` has the layer, after the track for its grid and background if those are apart."""
    layer = own[-1]
    own[0].comments[:0] = block.comments
    kind = layer.get("type", "ribbon" if layer.get("ribbon") else "link")
    styles = {key: properties_of(kind, key) for key in block.entries if kind != "shapes"}
    _add_settings(layer, block, _LAYER | {key: names for key, names in styles.items() if names}, keeps_others=True)
    for section in own:
        _add_inner_blocks(section, block, {name: _LAYER[name] for name in ("axes", "backgrounds")})
    rules = block.one("rules")
    _add(layer, _LAYER["rules"], Comments((*rules.comments, *_named_comments(rules))))
    for rule in rules.all("rule"):
        if found := sections.get(id(rule.place)):
            found[0].comments[:0] = rule.comments
            changes = {key: [f"set.{name}" for name in (*properties_of(kind, key), key)] for key in rule.entries}
            _add_settings(found[-1], rule, changes | _RULE, keeps_others=True)
        elif rule.entries.keys() & {"show", "hide"} and "use" not in rule.entries:
            _add(layer, ["filter", "transform"], Comments(tuple(_all_comments(rule))))


def _add_settings(section: Section, block: Block, targets: Targets, keeps_others: bool = False) -> list[str]:
    """Returns the comments on settings that became no key. With `keeps_others`, they go above the section."""
    others = []
    for key, entries in block.entries.items():
        for entry in entries:
            is_placed = _add(section, [*targets.get(key, []), key], entry.comments)
            others += [] if is_placed or _is_stock_setting(entry.place.file) else _named(key, entry.comments)
    section.comments += others if keeps_others else []
    return others


def _is_stock_setting(file: str) -> bool:
    return file.endswith("housekeeping.conf")


def _add_inner_blocks(section: Section, block: Block, targets: Targets) -> None:
    for inner in (inner for inner in block.blocks if inner.name in targets):
        _add(section, targets[inner.name], Comments(tuple(_all_comments(inner))))


def _all_comments(block: Block) -> list[str]:
    return [*block.comments, *_named_comments(block), *(line for each in block.blocks for line in _all_comments(each))]


def _named_comments(block: Block) -> list[str]:
    return [line for key, entries in block.entries.items() for each in entries for line in _named(key, each.comments)]


def _named(key: str, comments: Comments) -> list[str]:
    """Away from its setting, a comment needs the setting's name."""
    return [f"{key}: {line}" for line in comments.lines[:1]] + comments.lines[1:]


def _add(section: CommentedMap, paths: list[str], comments: Comments) -> bool:
    """Puts comments on the first of these keys that the section has. Returns False if it has none of them."""
    path = next((path.split(".") for path in paths if _has(section, path.split("."))), None)
    if path is None or not comments.lines:
        return path is not None
    *outer, key = path
    for name in outer:
        if not isinstance(section[name], CommentedMap):
            section[name] = CommentedMap(section[name])
        section = section[name]
    above = section.above.setdefault(key, [])
    above += [line for line in comments.above if line not in above]
    if comments.beside and section.beside.setdefault(key, comments.beside) != comments.beside:
        above.append(comments.beside)
    return True


def _has(value: Any, path: list[str]) -> bool:
    return not path or (isinstance(value, dict) and path[0] in value and _has(value[path[0]], path[1:]))
