"""Random specs drawn from the schema, over a small set of made-up files."""

import random
import shutil
from pathlib import Path

from circspec.spec.schema_file import shipped_schema
from circspec.spec.schema_walk import Walker, tag_of

SCHEMA = shipped_schema()
WALKER = Walker(SCHEMA)
GOLDEN_DATA = Path(__file__).parents[1] / "golden/data"

SECTORS = ["a", "b", "a", "b", "*"]
TEXTS = ["x", "*y* z", "", " ", "<&\"'>", "\x01\u202e", "基因", "W" * 60, "a\nb"]
BY_FORMAT = {
    "color": ["red", "#00f8", "none", "vdgreen_a3"],
    "paint": ["red", "#00f8", "viridis", "Set2", "spectral-5-div", "sector", "source", "gradient"],
    "scheme": ["viridis", "RdBu_r", "Set2", "spectral-5-div"],
    "length": ["2mm", "0px", "9pt", "0.01", "40px"],
    "position": ["5", "0.02kb", "-3"],
    "distance": ["7", "0.02kb", "1Gb", "0.5"],
    "region": ["a:10-30", "b:0-5", "a:20-21"],
    "selector": [*SECTORS, "a:10-30", "a:50-100"],
    "expression": ["value > 1", "start < 30", "size > 1e9", 'chrom == "a"', "end", "1", '"red"', "log10(start)"],
    "column": ["value", "start", "name", "chrom", "-value", "end * 1e300", "start * 1e-300", "0", "null", "strand"],
    "genome": ["ce11"],
    "format": ["bed", "table"],
    "url": ["a.html", "https://example.org"],
}
BY_KEY = {
    "id": ["one", "two", "a b"],
    "overlay": [True, False],
    "share_scale": [False, True, "track1"],
    "tracks": ["track1"],
    "members": SECTORS,
    "image": ["picture.svg"],
    "chrom": ["a", "b"],
}
NUMBERS = [0, 1, 0.5, 0.1, 0.03, 2, 3, 10, 45, -1, -30, 1e-9, 360, 1e12]
DATA = {
    "tree": ["tree.nwk"],
    "image": ["picture.svg"],
    "genes": ["genes.bed", "intervals.txt", "empty.txt"],
    "Links": ["links.txt", "links.txt", "matrix.tsv", "empty.txt"],
    None: ["values.txt", "values.txt", "series.txt", "intervals.txt", "genes.bed", "odd.tsv", "one.txt", "empty.txt"],
}
# Keys that nearly always end in a diagnostic, which would leave little to draw.
RARE = {
    "extends",
    "params",
    "each",
    "karyotype",
    "genome",
    "groups",
    "aliases",
    "data_path",
    "min_length",
    "show",
    "hide",
}


def write_files(folder):
    shutil.copytree(GOLDEN_DATA, folder, dirs_exist_ok=True)
    (folder / "empty.txt").write_text("")
    (folder / "one.txt").write_text("a 5 5 0\n")
    (folder / "odd.tsv").write_text(
        "chrom\tstart\tend\tvalue\tname\tstrand\na\t0\t100\tNA\t\t+\na\t99\t3\t1e300\tx\t-\nb\t60\t60\t-1e-300\ty\t.\n"
        "b\t50\t70\t0\t<z>\t-\nc\t1\t2\t3\tw\t+\n"
    )


def number_for(schema, rng):
    low, high = schema.get("minimum", schema.get("exclusiveMinimum", -1e99)), schema.get("maximum", 1e99)
    fitting = [
        number
        for number in NUMBERS
        if low <= number <= high
        and number != schema.get("exclusiveMinimum")
        and (schema["type"] != "integer" or number % 1 == 0)
    ]
    return rng.choice(fitting or [low])


def value_for(schema, rng, key=""):
    branch = rng.choice([branch for branch in WALKER.branches(schema) if branch.get("title") != "Panel"])
    kind = branch.get("type", "string")
    if key in BY_KEY and not (key == "tracks" and "anyOf" not in schema):
        return rng.choice(BY_KEY[key])
    if "enum" in branch:
        return rng.choice(branch["enum"])
    if kind == "object":
        return mapping_for(branch, rng)
    if kind == "array":
        count = rng.randint(branch.get("minItems", 1), branch.get("maxItems", 3))
        items = [value_for(branch.get("items", {}), rng) for _ in range(count)]
        return sorted(items) if all(isinstance(item, int | float) for item in items) and key != "view" else items
    if kind in ("number", "integer"):
        return number_for(branch, rng)
    return rng.random() < 0.6 if kind == "boolean" else rng.choice(BY_FORMAT.get(branch.get("format"), TEXTS))


def mapping_for(schema, rng):
    if "properties" not in schema:
        return {rng.choice(SECTORS): value_for(schema.get("additionalProperties", {}), rng)}
    known = schema["properties"]
    optional = [key for key in known if key != "data" and (key not in RARE or rng.random() < 0.15)]
    keys = [*schema.get("required", ()), *rng.sample(optional, min(len(optional), rng.randint(0, 3)))]
    found = {key: value_for(known[key], rng, key) for key in keys}
    if "data" in known:
        found["data"] = rng.choice(DATA.get(tag_of(schema) or schema["title"], DATA[None]))
    for rival, other in (("field", "expr"), ("range", "scheme"), ("major", "at"), ("step", "at"), ("length", "end")):
        if rival in found:
            found.pop(other, None)
    if found.get("data") == "matrix.tsv":
        found["type"] = "chord"
    return found


def random_spec(seed, folder):
    rng = random.Random(seed)
    spec = mapping_for(SCHEMA, rng)
    top = SCHEMA["properties"]
    spec.setdefault("tracks", value_for(top["tracks"], rng)[: rng.randint(1, 2)])
    ideograms = spec.setdefault("ideograms", value_for(top["ideograms"], rng))
    if not ideograms.keys() & {"genome", "sectors", "groups"} and rng.random() < 0.85:
        ideograms["karyotype"] = rng.choice(["karyotype.txt", "karyotype.txt", "bands.txt"])
    spec.setdefault("figure", {})["data_path"] = str(folder)
    return spec
