"""Translates the <ideogram> block and the `chromosomes` settings to a spec's `ideograms`."""

from typing import Any

from circspec.tools.circos.config.fonts import font_style
from circspec.tools.circos.config.settings import Settings
from circspec.tools.circos.config.units import CAPITALS, FONT_SCALE, UNSEEN, derived_px, length, px, shortest
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.genome.selection import Ideogram, assigned
from circspec.tools.circos.ideograms.spacing import spacing_keys
from circspec.tools.circos.ideograms.ticks import tick_sets
from circspec.tools.circos.outlines import outline
from circspec.tools.circos.perl import as_text
from circspec.tools.circos.perl.operations import is_true
from circspec.tools.circos.remarks import Section, UntranslatableError, specified
from circspec.tools.circos.rules.flow import constant_changes, rules_of
from circspec.tools.circos.rules.variables import IdeogramVariables

_BY_RULE = ("color", "fill_color", "show_ticks", "show_label", "label", "label_format", "label_case")


def ideogram_keys(context: ImportContext, section: Section) -> None:
    root, ideograms = context.root, context.ideograms
    settings, image = root.inner("ideogram"), root.inner("image")
    _apply_rules(settings, context, section)
    spacing, lead = spacing_keys(context)
    backwards = image.text("angle_orientation") == "counterclockwise"
    start = (image.number("angle_offset", 0) + 90 + (-lead if backwards else lead) + 180) % 360 - 180
    regions = [each.region for each in ideograms]
    usual = [name for name in context.karyotype.names if context.karyotype.chromosomes[name].primary]
    section.put(**context.karyotype.source_keys())
    section.put(
        show=None if regions == usual else regions,
        reverse=[each.selector for each in ideograms if each.reverse],
        start_angle=shortest(start, context.units.unseen_angle) or None,
        direction="counterclockwise" if backwards else None,
        **spacing,
        radius=sector_radii(root, ideograms, context.units.radius),
    )
    if not settings.shown:
        section.put(thickness=0, labels=False, ticks=False)
        return
    stroke, width = outline(settings, context)
    bands = _bands(settings, context)
    section.put(
        thickness=f"{as_text(px(context.units.thickness))}px",
        color=_colors(settings, context),
        stroke=stroke or ("none" if bands else None),
        stroke_width=width,
        break_marks=_break_marks(settings.inner("spacing"), context),
        bands=bands,
        labels=_labels(settings, context),
        ticks=tick_sets(
            context, [each for each in ideograms if _has(each, "show_ticks", root.under(settings.blocks[0]))]
        )
        or False,
    )
    settings.warn_untranslated(["fill_pattern", *(["ideogram_url", "band_url"] if image.flag("image_map_use") else [])])


def sector_radii(root: Settings, ideograms: list[Ideogram], usual: float) -> dict[str, float]:
    radii = {}
    for ideogram, text in assigned(root, key := "chromosomes_radius|chromosome_radius", ideograms, by_name=True):
        try:
            fraction = length(text) / usual if text.endswith("p") else float(text.removesuffix("r"))
        except (ValueError, UntranslatableError):
            fraction = 0
        if 0.01 <= fraction <= 10:
            radii[ideogram.selector] = shortest(fraction, UNSEEN / usual)
        else:
            root.remarks.warn(f"the radius '{text}' is ignored", root.place(key), "write it as 0.9r")
    return {selector: fraction for selector, fraction in radii.items() if fraction != 1}


def _apply_rules(settings: Settings, context: ImportContext, section: Section) -> None:
    rules = rules_of(settings)
    for ideogram in context.ideograms if rules else ():
        variables = IdeogramVariables(context, ideogram)
        entries, comments = constant_changes(rules, variables)
        section.comments += [comment for comment in comments if comment not in section.comments]
        for key, entry in entries.items():
            if key in _BY_RULE:
                ideogram.style[key] = as_text(variables.changed[key])
            else:
                context.remarks.warn(f"'{key}' is not translated for single ideograms", entry.place)


def _has(ideogram: Ideogram, key: str, settings: Settings) -> bool:
    return is_true(ideogram.style[key]) if key in ideogram.style else settings.flag(key)


def _colors(settings: Settings, context: ImportContext) -> Any:
    """Returns the value of `color`. It omits the colours that the karyotype file already gives."""
    if not settings.flag("fill"):
        return "none"
    root, color_table, key = context.root, context.color_table, "chromosomes_color|chromosome_color"
    listed = dict(assigned(root, key, context.ideograms))
    colors: dict[str, str] = {}
    parts: dict[str, str] = {}  # the parts whose colour differs from that of their chromosome's first part
    for ideogram in context.ideograms:
        own = ideogram.chromosome.color
        text = (
            ideogram.style.get("color") or listed.get(ideogram) or own or settings.text("color|fill_color") or "black"
        )
        try:
            color = color_table.color(
                as_text(IdeogramVariables(context, ideogram).setting(text)) if "var(" in text else text
            )
        except UntranslatableError as fault:
            place = root.place(key if ideogram in listed else "karyotype")
            root.remarks.warn(f"{fault}, so it is black as in Circos", place, fault.hint)
            color = "black"
        if colors.setdefault(ideogram.name, color) != color:
            parts[ideogram.region] = color
    if len(set(colors.values())) == 1 and not parts:
        return next(iter(colors.values()))
    changed = {name: color for name, color in colors.items() if color != context.karyotype.file_colors.get(name)}
    return list(colors.values()) if len(changed) == len(colors) and not parts else changed | parts


def _bands(settings: Settings, context: ImportContext) -> Any:
    if not any(each.chromosome.bands for each in context.ideograms):
        return None
    if not settings.flag("show_bands"):
        return False
    steps = context.root.inner("image").number("auto_alpha_steps", 5)
    opacity = min(max(1 - settings.number("band_transparency", 0) / (abs(steps) + 1), 0), 1)
    stroke, width = outline(settings, context, "band_stroke_color|stroke_color", "band_stroke_thickness")
    return specified(
        opacity=round(opacity, 3) if settings.flag("fill_bands") else 0,
        pinch=False,
        stroke=stroke,
        stroke_width=width,
    )


def _break_marks(spacing: Settings, context: ImportContext) -> Any:
    ideograms, number = context.ideograms, spacing.text("axis_break_style")
    styles = [style for style in spacing.each("break_style") if style.blocks[0].label == number]
    if not (styles and spacing.flag("axis_break") and any(each.region != each.name for each in ideograms)):
        return None if all(each.alone for each in ideograms) else False
    style, usual = styles[-1], context.units.thickness
    style.warn_untranslated(["double_line"])
    thickness = style.read("thickness", lambda text: context.units.amount(text, usual))
    return specified(
        shape="bridge" if number == "1" else "bar",
        thickness=None if thickness is None else f"{as_text(px(thickness))}px",
        color=style.read("fill_color", context.color_table.color) or "none" if number == "1" else None,
        stroke=style.read("stroke_color", context.color_table.color) or "black",
        stroke_width=style.read("stroke_thickness", length) or 0,
    )


def _labels(settings: Settings, context: ImportContext) -> Any:
    if not any(_has(each, "show_label", settings) for each in context.ideograms):
        return False
    size, parallel = settings.read("label_size", length) or 24, settings.flag("label_parallel|label_tangential")
    radius, centered = settings.read("label_radius", context.units.at), settings.flag("label_center")
    if radius and parallel and not centered:
        radius, centered = radius.moved(size * CAPITALS / 2), True
    renamed = {}
    for ideogram in context.ideograms:
        built_in = context.karyotype.built_in.get(ideogram.name)
        usual = built_in.name[len("chr") :] if built_in else ideogram.chromosome.label or ideogram.name
        if (label := _label(ideogram, settings, context)) != usual:
            renamed[ideogram.selector] = label.replace("*", "\\*")
    return specified(
        radius=radius and context.units.written(radius),
        centered=centered or None,
        facing="tangential" if parallel else "radial" if settings.flag("label_rotated", True) else "horizontal",
        font_size=derived_px(size * FONT_SCALE),
        **settings.read("label_font", font_style) or {},
        color=settings.read("label_color", context.color_table.color),
        rename=renamed,
    )


def _label(ideogram: Ideogram, settings: Settings, context: ImportContext) -> str:
    if not _has(ideogram, "show_label", settings):
        return ""
    label = ideogram.chromosome.label or ideogram.name
    label += ideogram.tag if settings.flag("label_with_tag") and ideogram.tag != ideogram.name else ""
    own = ideogram.style.get("label", ideogram.style.get("label_format"))
    if own is None:
        own = settings.read(
            "label|label_format", lambda text: as_text(IdeogramVariables(context, ideogram).setting(text))
        )
    label = label if own is None else own
    case = ideogram.style.get("label_case") or settings.text("label_case")
    return label.upper() if case == "upper" else label.lower() if case == "lower" else label
