"""Several circles on a page. All the data is made up."""

import json

import numpy as np
import pytest

from circspec.ir import Texts
from tests.geometry.test_page import MM, assert_all_on_page
from tests.support import colors, run

ROWS = "chrom,start,end,value,sample,kind\na,0,50,1,s1,x\na,0,50,8,s2,y\na,50,60,2,s2,x\na,0,50,4,s3,y\n"
COHORT = """\
ideograms: {sectors: [{name: a, length: 100}]}
panels:
  - each: {sample: [s1, s2, s3]}
    title: ${sample}
    tracks: [{type: histogram, data: a.csv, filter: "sample == '${sample}'", color: {field: kind}%s}]
"""
REPLICONS = """\
ideograms:
  sectors: [{name: chrom, length: 4Mb}, {name: pA, length: 1Mb}, {name: pB, length: 2kb}]
  circular: true
  separate: true
tracks: [{type: tile, data: a.bed}]
"""


def assert_apart(built):
    circles = np.array([[each[key] for key in ("center_x", "center_y", "radius")] for each in built.layout["panels"]])
    distances = np.hypot(*(circles[:, None, :2] - circles[:, :2]).T) + 1e9 * np.eye(len(circles))
    assert (distances > circles[:, None, 2] + circles[:, 2]).all()
    assert_all_on_page(built)


def test_panels_are_lettered_and_share_their_range_colours_and_legend(draw):
    built = draw(COHORT % "", a_csv=ROWS)
    panels = built.layout["panels"]
    assert [built.texts(f"panel{at}-heading") for at in (1, 2, 3)] == [["A", "s1"], ["B", "s2"], ["C", "s3"]]
    assert {(each["tracks"][0]["max"], each["radius"]) for each in panels} == {(8, panels[0]["radius"])}
    (x,), (y, also_x), (also_y,) = (colors(built.marks(f"panel{at}-track1").style.fill) for at in (1, 2, 3))
    assert x == also_x != y == also_y
    assert built.texts("legend") == ["kind", "x", "y"]
    assert built.scene.page.width <= 180 * MM + 0.01
    assert_apart(built)


def test_a_track_may_keep_its_own_range(draw):
    panels = draw(COHORT % ", share_scale: false", a_csv=ROWS).layout["panels"]
    assert [each["tracks"][0]["max"] for each in panels] == [1, 8, 4]


@pytest.mark.parametrize(
    ("keys", "columns"), [("columns: 2", 2), ("width: 85mm", 2), ("width: 60mm, height: 200mm", 1)]
)
def test_the_columns_follow_the_page(draw, keys, columns):
    built = draw(f"figure: {{{keys}}}\n" + COHORT % "", a_csv=ROWS)
    assert (len({each["center_x"] for each in built.layout["panels"]}), built.said()) == (columns, [])
    assert_apart(built)


def test_the_report_and_locate_know_the_panel(draw):
    built = draw(COHORT % "", a_csv=ROWS)
    layers = [(each["id"], each["panel"], each["drawn"]) for each in built.report["layers"]]
    assert layers == [("panel1-track1", "panel1", 1), ("panel2-track1", "panel2", 2), ("panel3-track1", "panel3", 1)]
    second = built.layout["panels"][1]
    for panel in ("panel2", "s2", "b", 2):
        found = built.figure.locate("track1", "a", at=0, value=8, panel=panel)
        assert (found["x"], found["radius"]) == pytest.approx((second["center_x"], second["tracks"][0]["r1"]))
    spec = draw.folder / "plot.yaml"
    assert (
        json.loads(run("locate", spec, "--track", "panel2-track1", "--sector", "a", "--at", 0, "--value", 8).stdout)
        == found
    )
    assert (
        "3 panels have a track"
        in run("locate", spec, "--track", "track1", "--sector", "a", "--at", 0, "--value", 8).stderr
    )


def test_diff_and_the_html_page_know_the_panel(draw):
    for name, rows in (("old", ROWS), ("new", ROWS.replace(",4,s3", ",3,s3"))):
        built = draw(COHORT % "", a_csv=rows)
        built.figure.save(draw.folder / f"{name}.svg")
    said = run("diff", draw.folder / "old.svg", draw.folder / "new.svg").stdout
    assert ("panel3" in said, "panel1" in said) == (True, False)
    built.figure.save(draw.folder / "page.html")
    assert '"C s3"' in (draw.folder / "page.html").read_text()


def test_an_annotation_is_placed_in_its_panel(draw):
    built = draw(COHORT % "" + "annotations: [{text: Here, at: [0, 0], panel: s3}]", a_csv=ROWS)
    (text,), panels = built.batches("annotations", Texts), built.layout["panels"]
    assert text.x == pytest.approx(panels[2]["center_x"] - panels[0]["center_x"])


def test_separate_sequences_are_sized_by_length_with_a_floor_and_each_row_is_drawn_once(draw):
    built = draw(REPLICONS, a_bed="chrom\t0\t9000\npB\t0\t500\npB\t900\t950\n")
    radii = np.array([each["radius"] for each in built.layout["panels"]])
    assert radii / radii[0] == pytest.approx([1, 0.64, 0.296], abs=0.001)
    assert [(each["panel"], each["drawn"]) for each in built.report["layers"]] == [("chrom", 1), ("pA", 0), ("pB", 2)]
    assert built.said() == []
    assert_apart(built)


def test_a_fault_that_all_panels_share_is_said_once(draw):
    (warning,) = draw(REPLICONS, a_bed="chrom\t0\t9000\nother\t0\t5\n").said()
    assert warning.code == "unknown_sector"


def test_more_than_500_panels_are_refused(draw):
    listed = draw.fault(f"ideograms: {{genome: hg38}}\npanels: [{{each: {list(range(501))}}}]")
    sizes = "".join(f"c{at}\t100\n" for at in range(501))
    separate = draw.fault("ideograms: {karyotype: a.sizes, separate: true}", a_sizes=sizes)
    assert ("500" in listed.message, "500" in separate.message) == (True, True)
