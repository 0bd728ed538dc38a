"""Where ticks and their labels stand, and what the labels say."""

import pytest

from circspec.ir import Paths
from tests.geometry.measures import spokes

# 360 positions, so that each is a degree.
PART = """\
figure: {size: 800, radius: 300}
ideograms:
  sectors: [{name: cA, length: 1000}]
  show: "cA:400-760"
  gap: 0
"""


def angles(built):
    return [angle for batch in built.batches("ticks", Paths) for angle, _, _ in spokes(batch)]


@pytest.mark.parametrize(("relative", "angle"), [("sector", 180), ("sequence", 100)])
def test_a_relative_tick_is_a_share_of_what_is_shown_or_of_the_whole(draw, relative, angle):
    assert angles(draw(f"{PART}  ticks: {{relative: {relative}, at: [0.5]}}")) == [angle]


@pytest.mark.parametrize(("of", "label"), [("sector", "25%"), ("sequence", "49%")])
def test_a_label_in_per_cent_counts_from_the_start_of_its_sector_or_sequence(draw, of, label):
    assert draw(f"{PART}  ticks: {{at: [490], labels: {of}}}").texts("ticks") == [label]


def test_a_whole_number_format_cuts_off_decimals_as_printf_does(draw):
    assert draw(PART + "  ticks: {at: [490], unit_size: 100, format: '%d'}").texts("ticks") == ["4"]
