"""A line break in any label. The data is made up."""

import numpy as np
import pytest

from circspec.ir import Style, Texts
from circspec.lower.text import UnplacedText, flat
from tests.geometry.measures import assert_clean


@pytest.mark.parametrize("facing", ["radial", "tangential", "bent", "horizontal"])
@pytest.mark.parametrize("side", ["inside", "outside"])
def test_a_label_from_a_table_breaks_at_a_backslash_and_an_n(draw, facing, side):
    text = "".join(f"cA\t{at}\t{at}\tup\\ndown\n" for at in range(0, 1000, 100))
    built = draw(f"tracks: [{{type: text, data: a.bed, facing: {facing}, side: {side}}}]", a_bed=text)
    assert "".join(built.marks(kind=Texts).text) == "updown" * 10
    assert built.account() == (10, 10, {})
    if facing != "bent":
        assert_clean(built)


def test_a_sector_name_breaks_at_a_newline(draw):
    built = draw('ideograms: {sectors: [{name: a, length: 9, label: "North\\nAmerica"}, {name: b, length: 5}]}')
    assert built.texts("names") == ["North", "America", "b"]
    assert_clean(built)


def test_lines_go_down_the_page_and_italics_run_on_over_a_break():
    placed = flat(UnplacedText.of(["an *E.\ncoli* gene"], 10, Style(), marked=True), 0.0, 0.0)
    assert (list(placed.texts.text), list(placed.texts.italics)) == (["an E.", "coli gene"], [(3, 5), (0, 4)])
    assert (np.diff(placed.texts.y).round(3).tolist(), placed.owner.tolist()) == ([10.5], [0, 0])
