"""Every option in the schema, when changed, changes the figure or the report.

Keys that all tracks share are tried on one type; `make fuzz` tries them on every type.
"""

import json
import os
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest
import yaml

from circspec import CircspecError, Figure
from circspec.compiler.build import Build
from circspec.spec.schema_walk import tag_of
from circspec.tracks import TRACK_TYPES
from tests.fuzz.specs import SCHEMA, WALKER
from tests.fuzz.working_values import candidates, write_working_files

EVERY_TYPE = "FUZZ_ROUNDS" in os.environ
HOSTS = yaml.safe_load(Path(__file__).with_name("option_hosts.yaml").read_text())
DEFINITIONS = {"circspec": SCHEMA} | {name: own for name, own in SCHEMA["$defs"].items() if "properties" in own}
TRACKS = {name: own for name, own in DEFINITIONS.items() if tag_of(own)}
STEPS = {step["title"] for step in WALKER.branches(SCHEMA["$defs"]["Transform"])}
TYPES = {kind.__name__: kind for kind in TRACK_TYPES.values()}
TRACK_DATA = {"tree": "tree.nwk", "image": "picture.svg", "shapes": "shapes.csv"}
# What has no effect by design.
EXEMPT = {
    "circspec.version": "there is one version",
    "FigureOptions.data_path": "it only finds files",
    "Image.value": "it is for rules and filters",
} | {f"{name}.simplify": "these marks never merge" for name in ("Box", "Violin", "Text", "Tree", "Image", "Shapes")}


def settings_of(name):
    """Specs with @ in the mapping's place, each with the keys to put there."""
    own = HOSTS["Track" if name in TRACKS else "Transform" if name in STEPS else name]
    besides = own.get("beside", [{}])
    if name in TRACKS:
        tag = tag_of(TRACKS[name])
        besides = [{"type": tag, "data": TRACK_DATA.get(tag, "rich.tsv")} | beside for beside in besides]
    elif name in STEPS:
        first = DEFINITIONS[name]["required"][0]
        besides = [{first: value} for value in (20, *candidates(DEFINITIONS[name]["properties"][first], first))]
    hosts = [host if host == "@" else {"ideograms": {"karyotype": "karyotype.txt"}} | host for host in own["hosts"]]
    if name == "Tree":
        hosts = [{"tracks": ["@"]}, {"tracks": [{"type": "tree", "data": "tree.nwk"}, "@"]}]
    return product(hosts, [beside for beside in besides if beside.keys() <= DEFINITIONS[name]["properties"].keys()])


def options_of(name):
    known = DEFINITIONS[name]["properties"]
    tried = {} if EVERY_TYPE or name not in TRACKS or name == "Scatter" else TRACKS["Scatter"]["properties"]
    refused = getattr(TYPES.get(name), "unused_keys", ())
    known = {key: schema for key, schema in known.items() if key not in refused}
    return [key for key in known if known[key] != tried.get(key) and not (name in TRACKS and key == "type")]


@pytest.mark.parametrize("name", [name for name in DEFINITIONS if name != "Panel"])
def test_every_option_has_an_effect(name, here):
    write_working_files(here.folder)
    tables, results, settings = {}, {}, list(settings_of(name))

    def result(host, mapping):
        text = json.dumps(host).replace('"@"', json.dumps(mapping))
        if text not in results:
            results[text] = None
            with suppress(CircspecError):
                figure = Figure(Build(json.loads(text), cache=tables))
                results[text] = figure.svg, str(figure.report["layers"])
        return results[text]

    def has_effect(key):
        for host, beside in settings:
            seen = {result(host, beside)} - {None}
            for value in candidates(DEFINITIONS[name]["properties"][key], key):
                if len(seen := (seen | {result(host, beside | {key: value})}) - {None}) > 1:
                    # The next key is likely to act in the same setting.
                    settings.insert(0, settings.pop(settings.index((host, beside))))
                    return True
        return False

    assert [key for key in options_of(name) if f"{name}.{key}" not in EXEMPT and not has_effect(key)] == []
