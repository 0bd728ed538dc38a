"""Any spec that the schema allows builds well-formed SVG, or gets a diagnostic. `make fuzz` tries many more."""

import copy
import os
import random
import re
from pathlib import Path

import pytest
import yaml
from lxml import etree

from circspec import CircspecError, build
from tests.fuzz.specs import SCHEMA, WALKER, random_spec, value_for, write_files
from tests.fuzz.working_values import candidates, write_working_files

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
BATCH = 50
CHANGED_BATCH = 12
WHOLE_SPECS = yaml.safe_load(Path(__file__).with_name("whole_specs.yaml").read_text())


def builds(spec, seed):
    try:
        figure = build(spec)
        root = etree.fromstring(figure.svg.encode())
    except CircspecError as fault:
        assert all(each.place for each in fault.diagnostics), seed
        return False
    except Exception as fault:
        fault.add_note(f"seed {seed}: {yaml.safe_dump(spec, default_flow_style=True, width=999)}")
        raise
    attributes = (value for element in root.iter() for key, value in element.items() if "href" not in key)
    assert not any(re.search(r"(?i)(?<![a-z])(nan|inf|none\d)", value) for value in attributes), seed
    assert all(0 <= layer["drawn"] <= layer["read"] for layer in figure.report["layers"]), seed
    return True


def mappings_in(value, schema):
    """Yields each mapping of options in a spec, with its definition."""
    branch = WALKER.choose(schema, value) or {}
    if isinstance(value, list):
        for item in value:
            yield from mappings_in(item, branch.get("items", {}))
    elif isinstance(value, dict) and "properties" in branch:
        yield value, branch
        for key, child in value.items():
            yield from mappings_in(child, branch["properties"][key])


def changed(spec, rng):
    """Sets a few keys of the spec, each to a value that is likely to work or to any that the schema allows."""
    spec = copy.deepcopy(spec)
    for mapping, definition in rng.choices(list(mappings_in(spec, SCHEMA)), k=rng.randint(1, 3)):
        key, schema = rng.choice([each for each in definition["properties"].items() if each[0] != "type"])
        mapping[key] = rng.choice([*candidates(schema, key)]) if rng.random() < 0.5 else value_for(schema, rng, key)
    return spec


@pytest.mark.parametrize("first", range(0, 4 * ROUNDS * BATCH, BATCH))
def test_a_random_spec_builds_or_is_explained(first, tmp_path):
    write_files(tmp_path)
    built = sum(builds(random_spec(seed, tmp_path), seed) for seed in range(first, first + BATCH))
    assert built >= BATCH // 10


@pytest.mark.parametrize("round_", range(ROUNDS))
@pytest.mark.parametrize("name", WHOLE_SPECS)
def test_a_changed_spec_builds_or_is_explained(name, round_, here):
    write_working_files(here.folder)
    assert builds(WHOLE_SPECS[name], name)
    for at in range(CHANGED_BATCH):
        seed = f"{name} {round_} {at}"
        builds(changed(WHOLE_SPECS[name], random.Random(seed)), seed)


@pytest.mark.parametrize(
    "spec",
    [
        "tracks: [{type: tree, data: tree.nwk, height: 0px}]",
        "tracks: [{type: histogram, data: rich.tsv, transform: [{aggregate: {n: count()}, by: [chrom, end, end]}]}]",
        "tracks: [{type: tile, data: rich.tsv}, {type: shapes, shapes: [{type: rect, chrom: a, start: 5, width: 5mm, "
        "height: 2mm}]}]",
        "{ideograms: {table: traits.csv}, tracks: [{type: heatmap, min: 1.0e+12}]}",
    ],
)
def test_odd_specs_build(spec, here):
    write_working_files(here.folder)
    assert builds(yaml.safe_load(spec), spec)
