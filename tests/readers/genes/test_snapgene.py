"""SnapGene. The files are made up, but for pFA6-kanMX4."""

import pytest

from circspec.ir import Paths
from tests.readers.genes.drawn import figure
from tests.readers.genes.snapgene_files import FEATURES, NOTES, PRIMERS, snapgene
from tests.readers.trial import fault_of, letters, saved, table_of
from tests.support import colors, run

DOCTYPE = '<!DOCTYPE a [<!ENTITY x "y">]>'


def test_features_and_primers_have_their_names_strands_and_colours(tmp_path):
    rows = table_of(saved(tmp_path, snapgene()), "intervals").rows
    assert rows.select("name", "type", "start", "end", "strand", "feature_color", "_block_ends").rows() == [
        ("AmpR", "CDS", 10, 40, "-", "#ccffcc", None),
        ("MCS", "misc_feature", 44, 50, None, "#ffffff", None),
        ("long", "gene", 40, 130, "-", "#ff0000", None),
        ("split", "CDS", 60, 105, "+", "#0000ff", [70, 105]),
        ("rev", "primer_bind", 20, 40, "-", "#a020f0", None),
    ]
    assert rows.select("gene", "codon_start").row(0) == ("bla", 1)


def test_the_sequence_has_its_label_or_else_the_name_of_its_file(tmp_path):
    labelled = table_of(saved(tmp_path, snapgene(), "v1.2.dna"), "bases")
    assert [(each.name, each.end, each.circular, each.aliases) for each in labelled.sequences] == [
        ("pToy", 100, True, ("v1.2",))
    ]
    assert letters(labelled) == {"pToy": "acgtacgtgg" * 10}
    bare = table_of(saved(tmp_path, snapgene("", "", "", b"\0acgt"), "v1.2.dna"))
    assert ([(each.name, each.circular) for each in bare.sequences], bare.rows.height) == ([("v1.2", False)], 0)


def test_the_files_colours_are_outlined_and_give_way_to_the_specs(draw):
    style = figure(draw, "{type: genes, data: DATA}", a_dna=snapgene()).marks(kind=Paths).style
    assert set(colors(style.fill)) == {"#ccffcc", "#ffffff", "#ff0000", "#0000ff", "#a020f0"}
    assert style.stroke & 0xFF
    own = figure(draw, "{type: genes, data: DATA, color: '#123456'}", a_dna=snapgene()).marks(kind=Paths).style
    assert colors(own.fill) == ["#123456"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (snapgene()[:-9], "truncated"),
        (snapgene(dna=b""), "no DNA"),
        (snapgene(FEATURES[:-5]), "damaged"),
        (snapgene(FEATURES.replace("11-40", "x")), "damaged"),
        (snapgene(features=DOCTYPE + FEATURES), "entities"),
        (snapgene(primers=DOCTYPE + PRIMERS), "entities"),
        (snapgene(notes=DOCTYPE + NOTES), "entities"),
    ],
    ids=["cut short", "protein", "bad XML", "bad range", "in features", "in primers", "in notes"],
)
def test_a_fault_is_an_error_with_a_remedy(tmp_path, content, words):
    fault = fault_of(saved(tmp_path, content))
    assert words in fault.message
    assert fault.hint


def test_init_draws_the_named_features_in_their_own_colours(tmp_path):
    run("init", saved(tmp_path, snapgene(), "p.dna"), "-o", tmp_path / "plot.yaml")
    spec = (tmp_path / "plot.yaml").read_text()
    assert all(words in spec for words in ("recipe: plasmid", "type: genes", "label: name"))
    assert "field:" not in spec


def test_the_promoter_of_pfa6_crosses_the_origin(shared):
    table = table_of(shared / "figures/plasmids/pFA-KanMX4.dna")
    assert table.rows.select("chrom", "start", "end", "name").row(0) == ("pFA6-kanMX4", 3924, 3943, "SP6 promoter")
