"""The identity of a PAF record is right or missing. The mappings are made up."""

import pytest

from circspec import build
from tests.readers.trial import saved, tabbed, table_of

START = "q 1000 0 1000 + t 9000 0 1000"
SEEDS = tabbed(f"{START} 85 1000 60 tp:A:P cm:i:31 s1:i:85 s2:i:0 dv:f:0.0003")


@pytest.mark.parametrize(
    ("rest", "identity"),
    [
        ("850 1000 60 NM:i:150 tp:A:P cm:i:31 de:f:0.149", 85),
        ("850 1000 60 cg:Z:1000M", 85),
        ("85 1000 60 tp:A:P cm:i:31 dv:f:0.0003", None),
        ("85 1000 60 tp:A:P cm:i:31", None),
        ("85 1000 255 cm:i:31", None),  # the first minimap
        ("85 1000 60", None),
        ("1000 1000 60", 100),
        ("850 1000 255", 85),  # converted from another format
        ("850 1000 255 dv:f:.15 df:i:150", 85),  # FastGA
        ("7 1000 13 id:f:0.85 kc:f:0.9", 85),  # MashMap
        ("7 1000 13 id:f:85", 85),
        ("850 900 13 gi:f:0.99 bi:f:0.85 md:f:0.97 cg:Z:850=50X100I", 85),  # wfmash
    ],
)
def test_identity_by_the_tags(tmp_path, rest, identity):
    assert table_of(saved(tmp_path, tabbed(f"{START} {rest}"))).rows["identity"].item() == pytest.approx(identity)


@pytest.mark.parametrize(
    "spec",
    [
        {"links": [{"filter": "identity > 90"}]},
        {"links": [{"color": {"field": "identity"}}]},
        {"links": [{"rules": [{"when": "identity > 90", "set": {"color": "red"}}]}]},
        {"links": [{"transform": [{"filter": "identity > 90"}]}]},
        {"tracks": [{"type": "heatmap", "value": "identity"}]},
    ],
)
def test_using_a_missing_identity_says_how_to_get_it(tmp_path, spec):
    figure = build({key: [layer | {"data": saved(tmp_path, SEEDS)}] for key, (layer,) in spec.items()})
    (warning,) = (each for each in figure.diagnostics if each.code == "no_identity")
    assert (warning.severity, "minimap2 with -c" in warning.hint) == ("warning", True)


def test_a_figure_that_does_not_use_it_says_nothing(tmp_path):
    assert build({"links": [{"data": saved(tmp_path, SEEDS), "filter": "mapq > 5"}]}).diagnostics == ()
