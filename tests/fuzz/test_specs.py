"""Any spec that the schema allows builds well-formed SVG, or gets a diagnostic. `make fuzz` tries many more."""

import os
import re

import pytest
import yaml
from lxml import etree

from circspec import CircspecError, build
from tests.fuzz.specs import random_spec, write_files

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
BATCH = 50


@pytest.mark.parametrize("first", range(0, 6 * ROUNDS * BATCH, BATCH))
def test_a_random_spec_builds_or_is_explained(first, tmp_path):
    write_files(tmp_path)
    built = 0
    for seed in range(first, first + BATCH):
        spec = random_spec(seed, tmp_path)
        try:
            figure = build(spec)
            root = etree.fromstring(figure.svg.encode())
        except CircspecError as fault:
            assert all(each.place for each in fault.diagnostics), seed
            continue
        except Exception as fault:
            fault.add_note(f"seed {seed}: {yaml.safe_dump(spec, default_flow_style=True, width=999)}")
            raise
        built += 1
        attributes = (value for element in root.iter() for key, value in element.items() if "href" not in key)
        assert not any(re.search(r"(?i)(?<![a-z])(nan|inf|none\d)", value) for value in attributes), seed
        assert all(0 <= layer["drawn"] <= layer["read"] for layer in figure.report["layers"]), seed
    assert built >= BATCH // 10
