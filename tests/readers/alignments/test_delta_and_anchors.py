"""MUMmer's delta files and JCVI's anchors. The alignments and genes are made up."""

import shutil
from pathlib import Path

import pytest

from circspec import CircspecError, build
from circspec.diagnostics import Log
from circspec.tools.init import Choices, first_spec
from tests.readers.trial import accounted, fault_of, lengths, links, saved, tabbed, table_of

SAMPLES = Path(__file__).parent / "samples"
DELTA = (SAMPLES / "o.delta").read_text()


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAMPLES, tmp_path / "samples")


def share_names(folder):
    for name in ("a.bed", "b.bed"):
        saved(folder, (folder / name).read_text().replace("r1", "chr1").replace("q", "chr"), name)


def test_a_delta_file_has_lengths_and_identities(tmp_path):
    table = table_of(saved(tmp_path, DELTA * 2), "links")
    assert links(table) == [("r1", 0, 5000, "q1", 0, 5002, False), ("r1", 8999, 12000, "q1", 11999, 15000, True)] * 2
    assert table.rows["identity"].to_list()[:2] == pytest.approx([100 * 4999 / 5002, 100])
    assert lengths(table) == [("r1", 60000), ("q1", 62000)]


def test_promer_counts_in_amino_acids(tmp_path):
    rows = table_of(saved(tmp_path, "a b\nPROMER\n>r q 900 900\n1 297 300 1 20 10 4\n-5\n0\n")).rows
    assert rows.select("identity", "similarity", "stops").row(0) == (80, 90, 2)


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("0 0 0\n0\n", "0 0 0\n", 8),
        ("-40\n0\n", "-40\n", 7),
        ("-120", "-1x0", 5),
        ("9000", "9x00", 8),
        (" 62000", "", 3),
    ],
)
def test_a_damaged_delta_file_is_an_error_at_its_line(tmp_path, old, new, line):
    assert fault_of(saved(tmp_path, DELTA.replace(old, new))).place.line == line


def test_anchors_link_genes_and_take_the_orientation_of_their_block(folder):
    text = tabbed("###\nga1 gb1 520\nga2 gb2 13L\n###\nga7 gb9 610\nga8 gb8 5\nga9 absent 5")
    log = Log()
    table = table_of(saved(folder, text, "a.b.lifted.anchors"), "links", log)
    assert links(table)[1:3] == [
        ("r1", 2000, 2500, "q1", 4000, 4700, False),
        ("r1", 7000, 7500, "q2", 18000, 18700, True),
    ]
    assert table.rows.select("block", "score", "lifted").rows()[1:3] == [(0, 13, True), (1, 610, False)]
    assert (accounted(table), table.skipped, log.diagnostics[0].place.line) == (5, {"missing_position": 1}, 7)


def test_a_simple_file_has_blocks_and_colours(folder):
    table = table_of(folder / "a.b.anchors.simple", "links")
    assert links(table) == [("r1", 1000, 5500, "q1", 2000, 12700, False), ("r1", 7000, 9500, "q2", 18000, 24700, True)]
    assert table.rows.select("gene1", "color").rows() == [("ga1", None), ("ga7", "#008000")]
    figure = build({"links": [{"data": folder / "a.b.anchors.simple", "ribbon": True}]}, strict=True)
    assert "#008000" in figure.svg
    assert {"a.bed", "b.bed"} < {path.name for path in figure.inputs}


@pytest.mark.parametrize("name", ["a.b.anchors", "a.b.anchors.simple"])
def test_without_bed_files_the_genes_are_listed_and_not_drawn(folder, name):
    (folder / "b.bed").unlink()
    assert table_of(folder / name).rows.select("gene1", "gene2").row(0) == ("ga1", "gb1")
    assert "a.bed and b.bed, but this folder has no b.bed" in fault_of(folder / name, "links").message
    assert fault_of(folder / name, "flows").code == "wrong_shape"
    with pytest.raises(CircspecError, match=r"no b\.bed"):
        first_spec([folder / name], Choices(folder), Log())


def test_the_name_of_a_genome_may_have_a_dot(folder):
    (folder / "a.bed").rename(folder / "a.v2.bed")
    assert table_of((folder / "a.b.anchors").rename(folder / "a.v2.b.anchors"), "links").rows.height == 3


def test_two_genomes_with_the_same_names_stay_apart(folder):
    share_names(folder)
    layer = {"data": folder / "a.b.anchors", "filter": "not intra"}
    assert build({"links": [layer]}, strict=True).report["layers"][0]["drawn"] == 3
    one_genome = {"sectors": [{"name": name, "length": 30_000} for name in ("chr1", "chr2")]}
    assert [each.code for each in build({"ideograms": one_genome, "links": [layer]}).diagnostics] == ["two_genomes"]


def test_init_names_the_genomes_after_their_bed_files_and_makes_room_for_every_gene(folder):
    spec = first_spec([folder / "a.b.anchors"], Choices(folder), Log()).text
    assert "{name: a, sectors: [{name: r1, length: 9500}]}" in spec


@pytest.mark.parametrize("name", ["o.delta", "a.b.anchors", "a.b.anchors.simple"])
def test_init_draws_ribbons_between_two_genomes(folder, name):
    share_names(folder)
    spec = first_spec([folder / name], Choices(folder), Log()).text
    assert "groups:" in spec and "ribbon: true" in spec
    (layer,) = build(saved(folder, spec, "plot.yaml"), strict=True).report["layers"]
    assert layer["drawn"] == layer["read"]
