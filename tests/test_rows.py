"""No row vanishes unannounced, and none lands on the wrong sector."""

import numpy as np
import pytest

from circspec.formats.table import Sequence
from circspec.genome.builtin import GENOMES, find_genome
from circspec.genome.names import Names
from circspec.ir import Glyphs
from tests.support import PLAIN, polar

TILES = "tracks: [{type: tile, data: a.txt}]"
RING = "ideograms: {sectors: [{name: p, length: 5000, circular: true}]}\n"


@pytest.mark.parametrize(
    "name", ["chr1", "1", "Chr1", "CHR1", "hs1", "chr01", "NC_000001.11", "NC_000001", "CM000663.2"]
)
def test_spellings_of_one_chromosome(name):
    assert Names(find_genome("GRCh38").sequences).find(name) == [0]


@pytest.mark.parametrize("name", ["mm1", "NC_000001.10", "chr1_random", "11x"])
def test_another_species_or_version_is_not_an_alias(name):
    assert Names(find_genome("hg38").sequences).find(name) == []


def test_aliases_of_a_karyotype():
    names = Names([Sequence("chr1", 248_956_422), Sequence("MT", 9), Sequence("AP027133.1", 9), Sequence("U00096", 9)])
    assert [names.find(name) for name in ("NC_000001.11", "chrM", "AP027133", "U00096.3", "AP027133.2")] == [
        [0],
        [1],
        [2],
        [3],
        [],
    ]


def test_an_alias_that_fits_two_sectors_is_not_used(draw):
    spec = f"ideograms: {{sectors: [{{name: hs1, length: 9}}, {{name: mm1, length: 9}}]}}\n{TILES}"
    built = draw(spec, a_txt="hs1 1 2\nchr1 1 2\n")
    assert built.account() == (2, 1, {"unknown_sector": 1})
    assert "hs1 or mm1" in built.said()[0].hint


@pytest.mark.parametrize("aliases", ["{first: cA}", "{cA: [first]}"])
def test_stated_aliases(draw, aliases):
    assert draw(f"{PLAIN}  aliases: {aliases}\n{TILES}", a_txt="first 1 2\n").account() == (1, 1, {})


@pytest.mark.parametrize("genome", GENOMES, ids=lambda genome: genome.name)
def test_built_in_genomes_agree_with_public_tables(genome, shared):
    stem = shared / "data/genomes" / genome.name.replace("TAIR", "tair")
    paths = [stem.with_name(stem.name + end) for end in (".chrom.sizes", ".chr.bed", ".cytoBand.txt")]
    path = next(filter(lambda path: path.exists(), paths), None) or pytest.skip("no public table of this genome")
    rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    lengths = {row[0]: int(row[min(2, len(row) - 1)]) for row in rows}
    assert all(lengths[each.name] == each.end for each in genome.sequences if each.primary)


def test_one_warning_for_each_cause_and_file(draw):
    text = "cA 1 2\nx 1 2\ny 1 2\ncB 790 900\ncB 900 950\ncA 9 5\n"
    built = draw.plain("tracks: [{type: tile, data: [a.txt, b.txt]}]", a_txt=text, b_txt="cA 1 2\nx 1 2\n")
    assert built.account() == (8, 3, {"unknown_sector": 3, "start_after_end": 1, "out_of_range": 1})
    assert [(each.code, each.place.file[-5:], each.place.line, each.message[:6]) for each in built.said()] == [
        ("unknown_sector", "a.txt", 2, "2 rows"),
        ("unknown_sector", "b.txt", 2, "1 row "),
        ("start_after_end", "a.txt", 6, "1 row "),
        ("trimmed", "a.txt", 4, "1 row "),
        ("out_of_range", "a.txt", 5, "1 row "),
    ]
    assert built.marks().a1.max() == pytest.approx(360)


def test_rows_left_out_on_purpose_are_counted_without_a_warning(draw):
    built = draw(
        "ideograms: {genome: hg38, hide: [chrY, 'chr2:0-1Mb']}\ntracks: [{type: tile, data: a.txt, filter: size < 5}]",
        a_txt="chr1 1 2\nchr1 1 9\nchrY 1 2\nchrM 1 2\nchr2 1 2\nchrUn_KI270302v1 1 2\nKI270728.1 1 2\n",
    )
    assert built.account() == (7, 1, {"filter": 1, "unplaced_contig": 2, "hidden": 3})
    assert built.said() == []


def test_an_overrun_names_a_genome_that_fits(draw):
    built = draw(f"ideograms: {{genome: hg38}}\n{TILES}", a_txt="chr1 1 2\nchr1 249200000 249250000\n")
    assert built.said()[0].hint.endswith("every row fits hg19")


def test_over_the_origin_of_an_open_ring_it_is_two_arcs(draw):
    built = draw(RING.replace("]}", "], gap: 10}") + TILES, a_txt="p 4800 150\n")
    assert np.column_stack([built.marks().a0, built.marks().a1]).ravel() == pytest.approx([336, 350, 0, 10.5])
    assert built.account() == (1, 1, {})


def test_values_beyond_the_range_are_clamped_and_counted_or_overflow(draw):
    track = "tracks: [{type: scatter, data: a.txt, min: 0, max: 1, r0: 0.5, r1: 0.6%s}]"
    clamped, free = (draw.plain(track % extra, a_txt="cA 1 2 2\ncA 3 4 0.5\n") for extra in ("", ", overflow: true"))
    radii = [polar(built.marks(kind=Glyphs).x, built.marks(kind=Glyphs).y)[1] for built in (clamped, free)]
    assert np.concatenate(radii) == pytest.approx([180, 165, 210, 165])
    assert (clamped.report["layers"][0]["clamped"], "clamped" in free.report["layers"][0]) == (1, False)


def test_a_row_with_several_values_is_drawn_while_one_is(draw):
    built = draw.plain(
        "tracks: [{type: histogram, data: a.tsv, value: [a, b]}]",
        a_tsv="chrom\tstart\tend\ta\tb\ncA\t0\t9\tNA\t1\ncA\t9\t19\tNA\tNA\n",
    )
    assert built.account() == (2, 1, {"missing_value": 1})


@pytest.mark.parametrize(
    "kind", ["scatter", "line", "area", "histogram", "heatmap", "tile", "text", "connector", "highlight"]
)
def test_an_empty_file_is_an_empty_track_with_a_warning(draw, kind):
    rules = "rules: [{when: score > 1, set: {color: red}}]"
    built = draw.plain(f"tracks: [{{type: {kind}, data: a.txt, {rules}}}]\nlinks: [{{data: a.txt, {rules}}}]", a_txt="")
    assert [built.account(0), built.account(1)] == [(0, 0, {})] * 2
    assert [warning.code for warning in built.said()] == ["empty_file"]


def test_a_value_given_to_a_track_that_takes_none_is_a_column(draw):
    built = draw.plain(
        "tracks: [{type: tile, data: a.txt, filter: value > 0.5}]", a_txt="cA 1 2 0.75 color=red\ncA 3 4 0.25\n"
    )
    assert built.account() == (2, 1, {"filter": 1})


def test_groups_tell_two_chr1_apart(draw):
    spec = """
        ideograms:
          groups: [{name: Human, genome: hg38}, {name: "*Mouse*", genome: mm10}]
          show: [Human/chr1, Mouse/chr1]
          gap: 0
        links: [{data: %s}]
    """
    fault = draw.fault(spec % "a.txt", a_txt="chr1 0 0 chr1 0 0\n")
    assert "Human/chr1, Mouse/chr1" in fault.message
    stated = draw(spec % "{path: a.txt, group: Human, group2: Mouse}")
    for text in ("hs1 0 0 mm1 0 0\n", "Human/chr1 0 0 Mouse/1 0 0\n"):
        assert draw(spec % "a.txt", a_txt=text).figure.svg == stated.figure.svg
    assert polar(*stated.links().numbers[0, -2:])[0] == pytest.approx(stated.layout["sectors"][1]["start_angle"])
    assert stated.texts("names") == ["1", "1", "Human", "Mouse"]


def test_a_link_end_over_the_origin_is_there(draw):
    built = draw(RING + "links: [{data: a.txt}]", a_txt="p 4900 100 p 1300 1200\n")
    assert (polar(*built.links().numbers[0, :2])[0] + 1) % 360 == pytest.approx(1)
    assert [note.code for note in built.said("note")] == ["over_origin"]


def test_overlaps_sees_the_part_past_the_origin(draw):
    built = draw(
        RING + """tracks: [{type: tile, data: a.txt, filter: 'overlaps("p:100-120")'}]""",
        a_txt="p 4800 150\np 4800 50\n",
    )
    assert built.account() == (2, 1, {"filter": 1})


def test_a_filter_that_keeps_nothing_is_noted(draw):
    built = draw.plain("""tracks: [{type: tile, data: a.txt, filter: name == "rrna"}]""", a_txt="cA 1 2 rRNA\n")
    assert [(each.code, each.place.line) for each in built.said("note")] == [("nothing_matches", 6)]


def test_several_samples_never_cover_each_other_unannounced(draw):
    text = "ID\tchrom\tloc.start\tloc.end\tseg.mean\nx\tcA\t1\t90\t1\ny\tcA\t1\t90\t2\n"
    built = draw.plain("tracks: [{type: heatmap, data: a.seg}, {type: histogram, data: a.seg}]", a_seg=text)
    assert len(set(built.marks().r0)) == 2
    assert [note.code for note in built.said("note")] == ["several_samples"]


def test_positions_under_a_header_with_a_unit(draw):
    built = draw.plain("tracks: [{type: scatter, data: a.csv}]", a_csv="chr,pos_kb,value\ncA,0.125,3\n")
    assert polar(built.marks().x, built.marks().y)[0] == pytest.approx([25])


PAF = "chr1\t195154279\t0\t90\t+\tchr%s\t%d\t0\t90\t80\t90\t60\n"


def test_an_alignment_of_two_genomes_that_share_a_name_makes_two_groups(draw):
    built = draw("links: [{data: a.paf}]", a_paf=PAF % (1, 248956422))
    assert [(each["name"], each["end"]) for each in built.layout["sectors"]] == [
        ("target/chr1", 248956422),
        ("query/chr1", 195154279),
    ]
    assert polar(*built.links().numbers[0, -2:])[0] == pytest.approx(
        built.layout["sectors"][1]["start_angle"], abs=0.01
    )


@pytest.mark.parametrize("target", [(1, 248956422), (2, 242193529)])
def test_swapped_genomes_are_noticed_by_their_lengths(draw, target):
    spec = "ideograms: {groups: [{name: H, genome: hg38}, {name: M, genome: mm39}]}\nlinks: [{data: {path: a.paf, %s}}]"
    assert draw(spec % "group: H, group2: M", a_paf=PAF % target).said() == []
    assert [each.code for each in draw(spec % "group: M, group2: H").said()] == ["other_assembly"]


def test_a_window_size_in_a_header_is_no_unit(draw):
    built = draw.plain("tracks: [{type: tile, data: a.csv}]", a_csv="chrom,start_10kb,end_10kb\ncA,100,200\n")
    assert (built.account(), [note.code for note in built.said("note")]) == ((1, 1, {}), [])
