"""A name is matched to a sector only if it can mean nothing else, and a loose match is said. All data is made up."""

import re

import pytest

from circspec.genome.builtin import find_genome

TRACK = "tracks: [{type: tile, data: a.txt}]\n"
HUMAN = [*map(str, range(1, 23)), "X", "Y", "MT"]


def karyotype(names, more=""):
    sectors = ", ".join(f'{{name: "{name}", length: 1000}}' for name in names)
    return f"ideograms:\n  sectors: [{sectors}]\n{more}"


def rows(names):
    return "".join(f"{name}\t10\t20\n" for name in names)


def placed(built):

    return built.marks().style.details.table["chrom"].to_list()


def notes(built):
    return [each for each in built.said("note") if each.code == "guessed_sector"]


@pytest.mark.parametrize(
    "other", ["Sc0000001", "sc_2", "sc1", "Sc02", "at3g01010", "os1", "os2", "mm2", "at_0002", "00002", "-1", "_2"]
)
def test_a_scaffold_or_another_genomes_name_beside_chromosomes_is_dropped(draw, other):
    built = draw(karyotype(["Chr01", "Chr02"]) + TRACK, a_txt=rows(["Chr01", other]))
    assert built.account() == (2, 1, {"unknown_sector": 1})


@pytest.mark.parametrize(
    ("sectors", "name"),
    [(["Chr01"], "sc1"), (["sc1"], "chr1"), (["Sc0000001"], "1"), (["sc1"], "Sc0000001"), (["chr1"], "0001")],
)
def test_a_file_of_scaffolds_alone_is_not_drawn_on_chromosomes_nor_the_reverse(draw, sectors, name):
    assert draw.fault(karyotype(sectors) + TRACK, a_txt=rows([name])).code == "unknown_sector"


@pytest.mark.parametrize(
    ("sectors", "names", "expected"),
    [
        (["chr1", "chr2"], ["hs1", "hs2"], ["chr1", "chr2"]),
        (["chr1", "chr2"], ["hs1", "chr2"], ["chr1", "chr2"]),
        (["hs1", "hs2"], ["chr1", "chr2"], ["hs1", "hs2"]),
        (["Chr1", "Chr2"], ["Os01", "Os02"], ["Chr1", "Chr2"]),
        (["Chr01", "Chr02"], ["1", "2"], ["Chr01", "Chr02"]),
        (["0001"], ["1"], ["0001"]),
        (["chr1", "chrM"], ["1", "MT"], ["chr1", "chrM"]),
        (["chr1"], ["chr1", "1"], ["chr1", "chr1"]),
        (HUMAN, ["23", "24", "25", "26"], ["X", "Y", "X", "MT"]),
        (HUMAN, ["X", "XY", "PAR1", "PAR2", "chr23"], ["X"] * 5),
    ],
)
def test_a_loose_match_gets_a_note_whose_key_confirms_it(draw, sectors, names, expected):
    built = draw(karyotype(sectors) + TRACK, a_txt=rows(names))
    (note,) = notes(built)
    assert (placed(built), built.said()) == (expected, [])
    assert built.report["layers"][0]["sources"][0]["guessed"]
    confirmed = draw(karyotype(sectors, f"  {re.search('`(.*?)`', note.hint)[1]}\n") + TRACK)
    assert (confirmed.figure.svg, notes(confirmed)) == (built.figure.svg, [])


@pytest.mark.parametrize(
    ("ideograms", "names"),
    [
        (karyotype(["chr1", "chrX", "U00096.3"]), ["1", "CHRx", "U00096"]),
        ("ideograms: {genome: hg38}\n", ["hs1", "2", "NC_000003.12"]),
        ("ideograms: {genome: sacCer3}\n", ["scI", "II"]),
        ("ideograms: {sectors: [{name: chr1, length: 248956422}]}\n", ["hs1"]),
        ("ideograms: {sectors: [{name: chr1, length: 230218}]}\n", ["sc1"]),
    ],
)
def test_a_prefix_case_a_version_and_a_known_genomes_own_names_need_no_note(draw, ideograms, names):
    built = draw(ideograms + TRACK, a_txt=rows(names))
    assert (built.account(), notes(built)) == ((len(names), len(names), {}), [])


def test_a_karyotype_with_human_lengths_does_not_take_mouse_rows(draw):
    sizes = "".join(f"{each.name}\t{each.end}\n" for each in find_genome("hg19").sequences)
    fault = draw.fault("ideograms: {karyotype: k.sizes}\n" + TRACK, k_sizes=sizes, a_txt=rows(["mm1"]))
    assert fault.code == "unknown_sector"


def test_both_ends_of_links_are_evidence(draw):
    spec = karyotype(["chr1", "chr2"]) + "links: [{data: a.txt}]"
    built = draw(spec, a_txt="chr1 1 2 chr2 1 2\nchr1 1 2 mm2 1 2\n")
    assert built.account() == (2, 1, {"unknown_sector": 1})


def test_two_pieces_of_a_contig_are_not_versions_of_it(draw):
    built = draw(karyotype(["ctg100", "ctg200"]) + TRACK, a_txt=rows(["ctg100.1", "ctg100.2", "ctg200"]))
    assert built.account() == (3, 1, {"unknown_sector": 2})


@pytest.mark.parametrize("genome", ["hg18", "hg19", "hg38", "hs1"])
def test_plink_codes_match_on_built_in_human_genomes(draw, genome):
    spec = f"ideograms: {{genome: {genome}, show: [chrX, chrY, chrM]}}\n{TRACK}"
    built = draw(spec, a_txt=rows(["23", "24", "25", "26", "XY"]))
    assert placed(built) == ["chrX", "chrY", "chrX", "chrM", "chrX"]


@pytest.mark.parametrize(
    ("ideograms", "names"),
    [
        ("ideograms: {genome: mm10}\n", ["23", "XY"]),
        (karyotype([*map(str, range(1, 19)), "X"]), ["23", "PAR1"]),
        (karyotype([*HUMAN, "23"]), ["24", "25"]),
        (karyotype(HUMAN), ["23", "29"]),
    ],
)
def test_plink_codes_mean_nothing_in_other_species(draw, ideograms, names):
    assert draw(ideograms + TRACK, a_txt=rows(["1", *names])).account() == (3, 1, {"unknown_sector": 2})


def test_a_filter_on_a_pseudoautosomal_code_keeps_the_rest_of_x(draw):
    spec = "ideograms: {genome: hg38}\ntracks: [{type: tile, data: a.txt, filter: 'chrom != \"XY\"'}]"
    assert draw(spec, a_txt=rows(["X", "XY", "1"])).account() == (3, 2, {"filter": 1})


def test_an_alias_overrides_a_code(draw):
    spec = f'ideograms: {{genome: hg38, show: [chrX, chrM], aliases: {{"25": MT}}}}\n{TRACK}'
    built = draw(spec, a_txt=rows(["25"]))
    assert (placed(built), notes(built)) == (["chrM"], [])
