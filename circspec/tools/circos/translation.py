"""The steps of an import, from the configuration's path to the spec's text."""

import math
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, error
from circspec.inputs.files import named_from
from circspec.spec.yaml_writer import spec_text
from circspec.tools.circos.author_comments import add_author_comments
from circspec.tools.circos.config.colors import CircosColors
from circspec.tools.circos.config.paths import FileFinder
from circspec.tools.circos.config.settings import Settings, leading_number, listed
from circspec.tools.circos.config.stock import track_defaults
from circspec.tools.circos.config.substitution import resolve
from circspec.tools.circos.config.syntax import Block, ConfigReader
from circspec.tools.circos.config.units import Units, px
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.genome.karyotype import Karyotype, read_karyotype
from circspec.tools.circos.genome.selection import select
from circspec.tools.circos.ideograms.keys import ideogram_keys, sector_radii
from circspec.tools.circos.layers.blocks import TYPES, layers
from circspec.tools.circos.layers.repeats import merge_repeats
from circspec.tools.circos.remarks import Remarks, Section, UntranslatableError
from circspec.tools.circos.trial import make_buildable


class Translation(Struct, frozen=True):
    """The result of an import: the spec's text, the warnings, and the files that were read."""

    text: str
    diagnostics: tuple[Diagnostic, ...]  # a warning for each thing that is not translated
    inputs: tuple[Path, ...]


def translate(path: Path, folder: Path, params: Mapping[str, str] | None = None) -> Translation:
    """Imports a configuration. Paths in the spec are relative to `folder`. `params` are like Circos's `-param`."""
    remarks = Remarks(Log())
    spec = Section(Place(str(path)))
    spec.comments.append(f"Imported from {path.name} by `circspec import`.")
    reader = ConfigReader(path, remarks)
    try:
        with remarks.about(spec):
            context = _context(Settings((resolve(reader.tree(path), params or {}, remarks),), remarks), reader)
            _fill(spec, context)
            make_buildable(spec, remarks)
    except UntranslatableError as fault:
        raise error("not_translated", str(fault), fault.place or spec.place, fault.hint) from None
    except CircspecError as fault:
        raise CircspecError(*remarks.log.diagnostics, *fault.diagnostics) from None
    add_author_comments(spec, context.root.blocks[0])
    path_text = partial(named_from, folder)
    for key in ("tracks", "links"):
        spec[key] = merge_repeats(spec[key], path_text)
    ideograms = spec["ideograms"]
    if isinstance(ideograms["ticks"], list) and not any(ideograms["ticks"]):
        ideograms.comments += [comment for section in ideograms["ticks"] for comment in section.comments]
        ideograms["ticks"] = False
    for key in [key for key, value in spec.items() if value in ({}, [])]:
        del spec[key]
    text = spec_text(spec, path_text)
    return Translation(text, tuple(remarks.log.diagnostics), (*reader.files, *context.finder.used))


def _context(root: Settings, reader: ConfigReader) -> ImportContext:
    finder = FileFinder(reader.main.parent, listed(root.text("data_path"), ","), root.remarks)
    karyotype = read_karyotype(root, finder)
    units = _units(root, karyotype)
    ideograms = select(root, karyotype, units.unit, finder)
    units = replace(units, uneven=bool(sector_radii(root, ideograms, units.radius)))
    color_table = CircosColors(root.inner("colors"), root.inner("image"))
    return ImportContext(root, finder, color_table, karyotype, ideograms, units, _defaults(root, reader, finder))


def _units(root: Settings, karyotype: Karyotype) -> Units:
    total = sum(each.end - each.start for each in karyotype.chromosomes.values())
    unit = root.required("chromosomes_units", lambda text: Units(1).amount(text, 10 ** round(math.log10(total or 1))))
    image, ideogram = root.inner("image").required("radius", leading_number) or 1500, root.inner("ideogram")
    units = Units(unit if unit and unit > 0 else 1, image)
    radius, thickness = (
        ideogram.required(key, lambda text: units.amount(text, image)) for key in ("radius", "thickness")
    )
    if radius is None or not 1 <= radius <= px(radius) + 1:
        hint = "add an <ideogram> block with a radius such as 0.85r, or import the main file"
        raise error("missing_key", "the ideogram's radius is missing or not valid", ideogram.place("radius"), hint)
    return replace(units, radius=radius, thickness=min(max(thickness or 0, 0), radius))


def _defaults(root: Settings, reader: ConfigReader, finder: FileFinder) -> dict[str, Block]:
    """Returns the defaults for each type of track.

    They come from the folder that `track_defaults` names, or else are Circos's own. A housekeeping file without
    `track_defaults` gives no defaults.
    """
    folder = root.text("track_defaults")
    if folder is None and root.flag("housekeeping"):
        return {}
    defaults = {}
    for kind in (*TYPES, "highlight.bg", "link"):
        path = finder.find(f"{folder}/{kind}.conf") if folder else None
        defaults[kind] = reader.tree(path) if path else Block.of(track_defaults(kind), root.place())
    return defaults


def _fill(spec: Section, context: ImportContext) -> None:
    root, image = context.root, context.root.inner("image")
    holder = root if root.text("background") else image
    background = holder.read("background", lambda text: _background(text, context))
    figure = {"theme": "circos", "size": px(2 * context.units.image), "radius": px(context.units.radius)}
    spec["figure"] = figure | ({} if background in (None, "white") else {"background": background})
    spec["colors"] = context.color_table.own
    with context.remarks.about(Section(root.inner("ideogram").place())) as spec["ideograms"]:
        ideogram_keys(context, spec["ideograms"])
    spec["tracks"], spec["links"] = layers(context)
    spec["ideograms"].put(aliases=context.aliases)
    spec["legend"] = False
    root.warn_untranslated(
        ["offsets", *(key for key in ("default_color", "default_font_color") if root.text(key) != "black")]
    )


def _background(text: str, context: ImportContext) -> str:
    if "." in Path(text).suffix and not text[-1].isdigit():
        raise UntranslatableError("a picture cannot be the background", hint="use an image track to draw a picture")
    return context.color_table.color(text)
