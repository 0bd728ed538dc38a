"""Where links end, and which way they curve."""

import numpy as np
import pytest

from tests.geometry.measures import table
from tests.support import polar


def ribbon_ends(paths):
    """For each ribbon, the angles of its first end, and of its second in the order that its outline takes them."""
    assert paths.verbs == "MACACZ"
    return table(*paths.numbers[:, [3, 4, 12, 13]].T)


@pytest.mark.parametrize(
    ("second", "expected"),
    [("0 500", [[0, 20, 160, 180], [20, 60, 220, 260]]), ("500 0", [[0, 20, 260, 240], [20, 60, 200, 160]])],
)
def test_the_parts_of_a_ribbon_that_a_break_cuts_join_the_shares_that_correspond(draw, second, expected):
    # A degree is still five positions, and cB starts at 160. Of the first end, the first fifth and the last two are
    # shown. They meet the same fifths of the second end, which an inverted link counts from its top.
    spec = """\
    figure: {size: 800, radius: 300}
    ideograms:
      sectors: [{name: cA, length: 1000}, {name: cB, length: 1000}]
      show: ["cA:0-100", "cA:300-1000", cB]
      gap: 0
    links: [{data: a.txt, ribbon: true}]
    """
    assert ribbon_ends(draw(spec, a_txt=f"cA 0 500 cB {second}\n").links()) == expected


def test_a_link_over_12_oclock_is_pulled_to_its_bend_radius_on_that_side(draw):
    # From 300 degrees to 60. Its ends are 120 px above the centre and its control point 60 px, so its middle is at 90.
    links = "links: [{data: a.txt, radius: 0.8, bend_radius: 0.2}]"
    points = draw.plain(links, a_txt="cB 500 500 cA 300 300\n").links().numbers.reshape(4, 2)
    assert np.array([1, 3, 3, 1]) / 8 @ points == pytest.approx([0, -90], abs=1e-6)


def test_a_bent_link_between_two_radii_is_the_same_curve_from_either_end(draw):
    links = """\
    links:
      - {data: a.txt, radius: 0.8, radius2: 0.4, bend: 0.5}
      - {data: b.txt, radius: 0.4, radius2: 0.8, bend: 0.5}
    """
    built = draw.plain(links, a_txt="cA 100 100 cA 600 600\n", b_txt="cA 600 600 cA 100 100\n")
    there, back = (built.links(name).numbers.reshape(4, 2) for name in ("link1", "link2"))
    assert table(*polar(*there[[0, -1]].T)) == [[20, 240], [120, 120]]
    assert there == pytest.approx(back[::-1])
