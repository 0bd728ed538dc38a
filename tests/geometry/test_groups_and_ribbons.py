"""The order and the names of many groups, and ribbons that pass the centre. All the data is made up."""

import numpy as np

from tests.geometry.measures import assert_clean

SIZES = {"Cholesterol": 40, "Branched-chain amino acids": 2, "Aromatic amino acids": 2, "Fat": 40}
TABLE = "id,kind\n" + "".join(f"{kind[0]}{at},{kind}\n" for kind, count in SIZES.items() for at in range(count))


def test_show_orders_the_groups(draw):
    built = draw("ideograms: {table: t.csv, group_by: kind, show: [Fat/*, C1, C0]}", t_csv=TABLE)
    assert [sector["name"] for sector in built.layout["sectors"]][-3:] == ["F39", "C1", "C0"]


def test_a_name_that_would_reach_over_other_groups_goes_in_the_legend(draw):
    built = draw("ideograms: {table: t.csv, group_by: kind, labels: false}", t_csv=TABLE)
    assert set(built.texts("names")) == {"Cholesterol", "Fat"}
    assert set(built.texts("legend")) == {"Other groups", *SIZES} - {"Cholesterol", "Fat"}
    assert_clean(built)


def test_without_bands_such_a_name_gets_a_note(draw):
    built = draw("ideograms: {table: t.csv, group_by: kind, labels: false, group_labels: line}", t_csv=TABLE)
    assert "Aromatic amino acids" in built.said("note")[0].message


def test_a_bent_ribbon_between_opposite_places_keeps_its_width(draw):
    built = draw.plain("links: [{data: a.txt, ribbon: true, bend: 0.85}]", a_txt="cA 445 455 cB 345 355")
    numbers = built.links().numbers[0]
    handles = np.concatenate([numbers[5:9], numbers[14:18]]).reshape(-1, 2)
    assert np.abs(handles[:, 1]).max() < 6
