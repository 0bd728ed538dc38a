"""The imported spec as its author reads it: comments, numbers and repeats. All data is made up."""

import re
from itertools import pairwise

import pytest

from tests.circos.test_import import VALUES, plot

COMMENTED = """
# Figure 2 of the paper

# largest first
chromosomes_order = cB,cA
<colors>
brand = 1,2,3 # from the logo
</colors>
<ideogram>
show_label = yes
label_size = 30 # readable in print
<spacing>
default = 0.01r # room for the key
</spacing>
</ideogram>
show_ticks = yes
<ticks>
radius = 1r
######## fine ticks ########
<tick>
spacing = 100b # one for each window
</tick>
</ticks>
<plots>
# an abandoned ring
#<plot>
# and its file
#file = old.txt
#</plot>

# coverage
<plot> # both lanes
# from the second run
file = a.txt
type = histogram
#r0 = 0.4r
r0 = 0.5r # 0.45r
fill_color = brand # house colour
snuggle_sampling = 2 # of no use
<rules>
# noise
<rule>
condition = var(value) < 2
show = no
</rule>
# peaks
<rule>
condition = var(value) > 3 # by eye
fill_color = red
</rule>
</rules>
</plot>
</plots>
# Included from Circos distribution.
"""


def test_comments_go_with_what_their_blocks_and_settings_became(imported):
    result = imported(COMMENTED, a_txt=VALUES)
    lines = [line.strip() for line in result.text.splitlines()]
    above = {line[2:]: below.split(":")[0] for line, below in pairwise(lines) if line[:1] == "#"}
    beside = {line.split("  # ")[1]: line.split(":")[0] for line in lines if "  # " in line}
    assert lines[1] == "# Figure 2 of the paper"
    assert [above[each] for each in ("largest first", "fine ticks", "from the second run", "noise", "peaks")] == [
        "show",
        "- major",
        "data",
        "filter",
        "- when",
    ]
    assert "  # coverage\n  # both lanes\n  # snuggle_sampling: of no use\n  - type: histogram\n" in result.text
    assert beside == {
        "from the logo": "brand",
        "readable in print": "font_size",
        "room for the key": "gap",
        "one for each window": "- major",
        "house colour": "color",
        "by eye": "- when",
    }
    assert not re.search(r"abandoned|its file|old\.txt|0\.4r|distribution", result.text)


def test_comments_do_not_change_the_spec(imported):
    bare = imported(re.sub("#.*", "", COMMENTED), a_txt=VALUES).spec
    assert imported(COMMENTED.replace("# ", "# \x85: [${x}\u2028'"), a_txt=VALUES).spec == bare


def test_a_comment_on_an_include_goes_to_its_first_block(imported):
    ring = "<plot>\ntype = line\nfile = a.txt\n</plot>\n"
    result = imported("<plots> ; # depth ; <<include ring.conf>> ; </plots>", a_txt=VALUES, ring_conf=ring)
    assert re.search(r"# depth\n  - \{?type: line", result.text)


def test_numbers_keep_only_the_digits_that_can_be_seen(imported):
    spacing = "<ideogram> ; thickness* = 33p ; <spacing> ; default = 0.007r ; </spacing> ; </ideogram>"
    keys = "type = heatmap ; r0 = 0.777r ; min = 0.123456789 ; max = 7 ; color = red,blue,green ; scale_log_base = 2"
    spec = imported(f"{spacing} ; {plot(keys)}", a_txt=VALUES).spec
    (track,) = spec["tracks"]
    assert (spec["ideograms"]["gap"], track["r0"], track["color"]["domain"]) == (2.485, 0.7514, [4.094, 5.738])


def test_a_threshold_keeps_the_digits_that_decide_a_colour(imported):
    keys = "type = heatmap ; min = 0 ; max = 1 ; color = red,blue ; scale_log_base = 2"
    (track,) = imported(plot(keys), a_txt="cA 0 9 0.707105\ncA 10 19 0.707108\n").spec["tracks"]
    assert track["color"]["domain"] == [0.707107]


RING = """<plot>
type = line
file = scounter(plot).txt
r0 = eval((0.5 + counter(plot) / 10) . "r")
r1 = eval((0.55 + counter(plot) / 10) . "r")
</plot>
"""
SAMPLES = {f"s{at}_txt": VALUES for at in range(3)}


def test_a_block_that_is_included_again_and_again_is_written_once(imported):
    includes = " ; ".join(["<<include ring.conf>>"] * 3)
    result = imported(f"<plots> ; # samples ; {includes} ; </plots>", ring_conf=RING, **SAMPLES)
    assert [each["data"] for each in result.spec["tracks"]] == [f"../s{at}.txt" for at in range(3)]
    assert "# samples\n  - each: {number: [0, 1, 2]," in result.text
    assert "data: ../s${number}.txt" in result.text


@pytest.mark.parametrize("count", [2, 3])
def test_blocks_that_are_only_alike_stay_apart(imported, count):
    blocks = " ; ".join(f"<plot> ; type = line ; file = s{at}.txt ; </plot>" for at in range(count))
    text = imported(f"<plots> ; {blocks} ; </plots>", **SAMPLES).text
    assert (text.count("type: line"), "each" in text) == (count, False)
