"""Rewrites the parts of the docs that come from declarations: the spec reference, the formats and the functions."""

import json
from pathlib import Path

from circspec.compiler.schema import generate_schema
from circspec.expr.functions import FUNCTIONS
from circspec.formats import FORMATS
from circspec.spec.layer_options import STEP_DEFINITION
from circspec.spec.option_types import FOR_IMPORT
from circspec.spec.schema_walk import Walker, tag_of
from circspec.tools.init.recipes import all_recipes

DOCS = Path(__file__).resolve().parents[1] / "docs"
START, END = "<!-- written by scripts/make_docs.py -->\n", "<!-- end of the written part -->\n"
KINDS = {"string": "text", "boolean": "true or false", "integer": "whole number", "paint": "color", "distance": "size"}
# In these sections, the keys that most specs use come first. The others follow in the order of their declarations.
EVERYDAY = {
    "Top level": "figure ideograms tracks links legend panels annotations rules",
    "Track": "data name value color filter transform height side overlay rules",
    "Tracks with a value axis": "min max baseline scale series",
    "Heatmap": "min max scale",
    "Tile": "label layers",
    "Text": "label facing font_size italic priority",
    "Genes": "label strands arrow exons",
    "Tree": "root ladderize lengths clades tips support",
    "Shapes": "shapes",
    "Links": "data type name color opacity value filter transform ribbon arrow bend route rules",
    "FigureOptions": "title subtitle center width font_size theme",
    "Ideograms": "genome karyotype sectors groups table show hide top min_length color labels ticks gap start_angle",
    "Ticks": "major minor unit labels facing font_size",
    "DataSource": "path format columns one_based sheet",
    "ColorScale": "field scheme range domain title mid",
    "Rule": "when set legend",
    "FigureRule": "when set tracks legend",
}


def table(titles, rows):
    lines = [titles, ["---"] * len(titles), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n" for cells in lines)


def formats():
    def row(each):
        keys = ", ".join(f"`{key}`" for key in each.options if key != "columns")
        endings = " ".join(f"`{ending}`" for ending in each.endings)
        return [f"`{each.name}`", each.summary, endings, each.coordinates, each.columns, ", ".join(each.shapes), keys]

    titles = ["Format", "What it is", "Endings", "Coordinates", "Columns", "Drawn as", "Keys"]
    listed = [FORMATS[name] for name in sorted(FORMATS, key=str.lower)]
    guesses = table(
        ["Format", "What is guessed"], [[f"`{each.name}`", each.guesses] for each in listed if each.guesses]
    )
    return (
        f"{table(titles, map(row, listed))}\nThe readers of these formats may guess. The others never do.\n\n{guesses}"
    )


def functions():
    return table(["Function", "Gives"], [[f"`{each.usage}`", each.summary] for each in FUNCTIONS.values()])


def takes(schema):
    """Describes the values that a key takes, with a link for each mapping."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if "anyOf" in schema:
        kinds = list(dict.fromkeys(map(takes, schema["anyOf"])))
        return "[Track](#track)" if len(kinds) > 8 else ", ".join(kinds)
    if "enum" in schema:
        return ", ".join(f"`{choice}`" for choice in schema["enum"])
    kind = schema.get("format") or schema.get("type", "anything")
    if kind in ("array", "object"):
        inner = schema.get("items" if kind == "array" else "additionalProperties") or {}
        return "row" if "properties" in schema else f"{'list' if kind == 'array' else 'mapping'} of ({takes(inner)})"
    return "text" if isinstance(kind, list) else KINDS.get(kind, kind)


def keys(section, properties, required=()):
    def row(key):
        own = properties[key]
        default = f"`{json.dumps(own['default']).strip(chr(34))}`" if "default" in own else ""
        return [f"`{key}`", takes(own), "required" if key in required else default, own["description"]]

    first = EVERYDAY.get(section, "").split()
    ordered = [*first, *(key for key in properties if key not in first)]
    for_people = [row(key) for key in ordered if not properties[key].get(FOR_IMPORT)]
    for_import = [row(key) for key in ordered if properties[key].get(FOR_IMPORT)]
    text = table(["Key", "Takes", "Default", "Meaning"], for_people) if for_people else ""
    if for_import:
        text += "\n" + table(["Key for imported figures", "Takes", "Default", "Meaning"], for_import)
    return text


def common(definitions, left_out=()):
    first, *others = (each["properties"] for each in definitions)
    return {
        key: own for key, own in first.items() if key not in left_out and all(other.get(key) == own for other in others)
    }


def reference():
    schema = generate_schema()
    definitions = schema["$defs"]
    tracks = {name: own for name, own in definitions.items() if "properties" in own and tag_of(own)}
    valued = [own for own in tracks.values() if "baseline" in own["properties"]]
    of_all = common(tracks.values())
    of_valued = common(valued, of_all)
    steps = [each["title"] for each in Walker(schema).branches(definitions[STEP_DEFINITION])]
    types = ", ".join(f"[`{tag_of(own)}`](#{name.lower()})" for name, own in tracks.items())
    sections = [
        f"## Top level\n\n{keys('Top level', schema['properties'])}",
        f"## Track\n\n`type` is one of {types}. Every type takes these keys.\n\n{keys('Track', of_all)}",
        f"### Tracks with a value axis\n\n{keys('Tracks with a value axis', of_valued)}",
    ]
    for name, own in tracks.items():
        shared = of_all | (of_valued if own in valued else {}) | {"type": None}
        axis = " It has [a value axis](#tracks-with-a-value-axis)." if own in valued else ""
        rest = {key: value for key, value in own["properties"].items() if key not in shared}
        sections.append(f"### {name}\n\n{own['description']}{axis}\n\n{keys(name, rest)}")
    others = [name for name in definitions if name not in (*tracks, *steps, STEP_DEFINITION)]
    for heading, level, names in ((f"## {STEP_DEFINITION}", "###", steps), ("## Other mappings", "###", others)):
        sections.append(f"{heading}\n")
        for name, own in ((name, definitions[name]) for name in names):
            listed = keys(name, own["properties"], own["required"])
            if name == "Arrangement":
                extra = (f"`{key}`" for key in definitions["Ideograms"]["properties"] if key not in own["properties"])
                listed = f"It takes the keys of [Ideograms](#ideograms), except {', '.join(extra)}."
            sections.append(f"{level} {name}\n\n{own['description']}\n\n{listed}")
    return "\n".join(section.rstrip() + "\n" for section in sections)


def recipes():
    rows = [[f"`{each.name}`", each.summary, each.takes] for each in all_recipes().values()]
    return table(["Recipe", "Draws", "From"], rows)


PARTS = {"recipes.md": recipes, "formats.md": formats, "rules.md": functions, "reference.md": reference}


def refreshed(name):
    page = (DOCS / name).read_text(encoding="utf-8")
    return f"{page[: page.index(START)]}{START}\n{PARTS[name]()}\n{page[page.index(END) :]}"


if __name__ == "__main__":
    for name in PARTS:
        (DOCS / name).write_text(refreshed(name), encoding="utf-8", newline="\n")
