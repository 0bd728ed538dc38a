"""`circspec init`: the genome that it finds, the layers that it picks, and that its spec builds."""

import json
from dataclasses import dataclass

import numpy as np
import pytest
import yaml
from click.testing import CliRunner

import circspec
from circspec.cli import main
from circspec.genome.builtin import find_genome

BED = "chr1\t1000000\t2000000\nchr2\t5000000\t6000000\n"
VCF_HEAD = "##fileformat=VCFv4.2\n%s#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"


@dataclass
class Started:
    text: str
    said: str
    report: dict

    def __post_init__(self):
        self.spec = yaml.safe_load(self.text)
        self.ideograms = self.spec.get("ideograms", {})
        self.types = [track["type"] for track in self.spec.get("tracks", [])] + ["links"] * len(
            self.spec.get("links", [])
        )


def run(*arguments):
    return CliRunner().invoke(main, ["init", *map(str, arguments)])


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Writes the files, runs `init` on them and the other arguments, and builds the spec."""
    monkeypatch.chdir(tmp_path)

    def started(files, *arguments):
        for name, content in files.items():
            (tmp_path / name).write_text(content, encoding="utf-8")
        result = run(*(f"./{name}" for name in files), *arguments, "-o", "figure/plot.yaml", "--force")
        assert result.exit_code == 0, result.stderr
        spec = tmp_path / "figure" / "plot.yaml"
        return Started(spec.read_text(encoding="utf-8"), result.stderr, circspec.build(spec).report)

    return started


def bins(lengths, count=30):
    """A bedGraph that nearly reaches the end of each sequence."""
    edges = {name: np.linspace(0, length * 0.999, count + 1).astype(int) for name, length in lengths.items()}
    return "".join(f"{name}\t{at[i]}\t{at[i + 1]}\t{i % 7}\n" for name, at in edges.items() for i in range(count))


def test_the_hint_to_name_the_genome_depends_on_the_evidence_and_not_on_words(start):
    assert "--genome NAME" in start({"a.bed": BED}).said
    assert "--genome NAME" not in start({"only a guess.sizes": "a\t100\nb\t200\n"}).said


def lengths_of(genome):
    return {each.name: each.end for each in find_genome(genome).sequences if each.primary}


@pytest.mark.parametrize("genome", ["hg38", "hg19", "mm39", "TAIR10"])
def test_extents_tell_the_genome(start, genome):
    started = start({"a.bedgraph": bins(lengths_of(genome))})
    assert started.ideograms == {"genome": genome}
    assert started.report["layers"][0]["dropped"] == {}


@pytest.mark.parametrize(
    ("name", "content", "genome", "sure"),
    [
        ("a.bed", BED, "hg38", "only a guess"),
        ("peaks.mm10.bed", BED, "mm10", "likely"),
        ("a.bed", "track db=hg18\n" + BED, "hg18", "likely"),
        ("a.bed", "NC_000001.10\t5\t900\n", "hg19", "certain"),
        ("a.txt", "mm1 5 900 1\nmm2 5 900 1\n", "mm10", "only a guess"),
        ("a.vcf", VCF_HEAD % "##reference=/refs/hs37d5.fa\n" + "1\t9\t.\tA\tC\t.\t.\t.\n", "hg19", "likely"),
        ("hg38.vcf", VCF_HEAD % "##contig=<ID=1,length=249250621>\n" + "1\t9\t.\tA\tC\t.\t.\t.\n", "hg19", "certain"),
    ],
)
def test_it_says_how_sure_it_is(start, name, content, genome, sure):
    started = start({name: content})
    assert started.ideograms["genome"] == genome
    assert f"), {sure}:" in started.said
    assert f"), {sure}:" in started.text
    assert "Also fits" in started.said


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("rice.bedgraph", bins({f"chr{n}": 45_000_000 - n * 1_000_000 for n in range(1, 13)})),
        ("pig.bedgraph", bins({"chr1": 274_000_000, "chr2": 151_000_000})),
        ("peaks.galGal6.bed", BED),
    ],
    ids=["too small", "too large", "named"],
)
def test_another_species_is_not_drawn_on_a_built_in(start, name, content):
    started = start({name: content})
    assert "genome" not in started.ideograms
    assert "Genome unknown" in started.said


def test_files_on_different_assemblies_get_a_warning(start):
    assert "warning: the name of b.hg19.bed says hg19" in start({"b.hg19.bed": BED}, "--genome", "GRCh38").said
    started = start({"a.bedgraph": bins(lengths_of("hg19")), "b.bedgraph": bins(lengths_of("hg38"))})
    assert "different assemblies" in started.text


def test_show_holds_all_the_data(start):
    started = start({"a.hg38.bed": "chr7\t140010000\t140020000\nchr7\t140900000\t140950000\n"})
    assert started.ideograms["show"] == "chr7:139.99Mb-140.97Mb"
    assert started.report["layers"][0]["drawn"] == 2


def test_a_draft_assembly_merges_its_small_contigs(start):
    sizes = "".join(f"ctg{n}\t{900_000 if n < 5 else 2_000}\n" for n in range(300))
    started = start({"draft.sizes": sizes, "a.bed": "".join(f"ctg{n}\t5\t900\n" for n in range(300))})
    assert started.ideograms == {"karyotype": "../draft.sizes", "top": 5, "merge_rest": True}
    assert started.report["layers"][0]["drawn"] == 300


@pytest.mark.parametrize("karyotypes", [{}, {"b.sizes": "chr1\t7000\n", "a.sizes": "chr1\t9000\n"}])
def test_two_genomes_with_the_same_names(start, karyotypes):
    started = start(karyotypes | {"x.paf": "chr1\t7000\t10\t5000\t+\tchr1\t9000\t4000\t8990\t4000\t4990\t60\n"})
    data = started.spec["links"][0]["data"]
    assert (data["group"], data["group2"]) == (("a", "b") if karyotypes else ("Target", "Query"))
    assert started.report["layers"][0]["drawn"] == 1


def rows(template, count):
    return "".join(template.format(n=n, at=n * 1000 + 1, to=n * 1000 + 800, odd=n % 2) for n in range(count))


@pytest.mark.parametrize(
    ("files", "types"),
    [
        (
            {"a.seg": "ID\tchrom\tloc.start\tloc.end\tseg.mean\n" + rows("s{odd}\t1\t{at}\t{to}\t-0.5\n", 6)},
            ["heatmap"],
        ),
        (
            {"a.tsv": "SNP\tCHR\tBP\tP\n" + rows("rs{n}\t1\t{at}\t1e-{n}\n", 12)},
            ["text", "heatmap", "scatter", "shapes"],
        ),
        (
            {
                "a.vcf": VCF_HEAD % ""
                + rows("1\t{at}\t.\tA\tC\t.\t.\t.\n", 150)
                + "1\t5\t.\tA\t<DEL>\t.\t.\tSVTYPE=DEL;END=9000\n"
            },
            ["scatter", "links"],
        ),
        ({"a.bed": rows("chr1\t{at}\t{to}\tg{n}\t0\t+\n", 9)}, ["genes"]),
        ({"a.bed": rows("chr1\t{at}\t{to}\n", 3000)}, ["histogram"]),
        ({"a.fa": ">p\n" + "ACGGT" * 9000}, ["area", "area"]),
        ({"a.csv": ",u,v\nu,1,2\nv,3,4\n"}, ["links"]),
        (
            {"a.nwk": "((a:1,b:1):1,c:2);", "b.csv": "leaf,diet,mass\na,x,1\nb,y,2\nc,x,3\n"},
            ["histogram", "tree"],
        ),
        ({f"s{n}.bedgraph": rows("chr1\t{at}\t{to}\t{n}\n", 5) for n in range(8)}, ["heatmap"]),
    ],
    ids=["cohort", "gwas", "variants", "genes", "density", "gc", "chord", "tree", "many files"],
)
def test_each_file_gets_its_kind_of_layer(start, files, types):
    started = start(files)
    assert started.types == types
    assert "warning" not in started.said.replace("warning: Genome hg38", "")


@pytest.mark.parametrize(
    "name", ["a: #b, [c].bed", "${x}.bed", "yes", "1e3", 'it\'s "*é*".bed', "a\x1b[1m\nb.bed", "~", "-x.bed"]
)
def test_any_file_name_stays_a_name(start, name):
    started = start({name: BED})
    assert started.report["layers"][0]["drawn"] == 2
    assert "\x1b" not in started.text + started.said


def test_a_file_that_cannot_be_drawn_is_left_out_aloud(start):
    started = start({"a.sizes": "p\t5000\n", "a.bed": "p\t1\t900\n", "b.bed": "q\t1\t900\n"})
    assert started.types == ["tile"]
    assert "b.bed is left out" in started.said
    assert "# Left out" in started.text


def test_a_slip_in_a_column_of_numbers_is_pointed_out(start):
    started = start({"a.csv": "chrom,start,end,log2\nchr1,1,9,0.5\nchr1,10,19,#DIV/0!\nchr1,20,29,1\n"})
    assert "a.csv:3:1: warning: 'log2' is not drawn as numbers" in started.said


def test_output_and_schema(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.bed").write_text(BED)
    first, *_ = run("a.bed").stdout.splitlines()
    assert first.startswith("# yaml-language-server: $schema=")
    assert first.endswith("circspec.schema.json")
    assert [path.name for path in tmp_path.iterdir()] == ["a.bed"]
    assert run("a.bed", "-o", "plot.yaml").exit_code == 0
    assert (tmp_path / "plot.yaml").read_text().startswith("# yaml-language-server: $schema=./circspec.schema.json\n")
    assert "$defs" in json.loads((tmp_path / "circspec.schema.json").read_text(encoding="utf-8"))
    (tmp_path / "plot.yaml").write_text("mine")
    assert "--force" in run("a.bed", "-o", "plot.yaml").stderr
    assert run("a.bed", "-o", "a.bed", "--force").exit_code == 1
    assert [(tmp_path / name).read_text() for name in ("plot.yaml", "a.bed")] == ["mine", BED]
    assert "gone.bed: error: cannot find" in run("gone.bed").stderr
    assert "did you mean 'hg38'" in run("a.bed", "--genome", "hg338").stderr


@pytest.mark.parametrize(
    ("pattern", "ideograms", "types"),
    [
        ("vcf/SKBR3*", {"genome": "hg19"}, ["links"]),
        ("gff3/Ensembl*", {"genome": "hg38"}, ["genes"]),
        ("genbank/NC_000932.gb", {}, ["genes", "text", "tile", "area"]),
        ("mcscanx/*", {}, ["histogram", "heatmap", "line", "histogram", "links"]),
    ],
)
def test_public_files(start, shared, pattern, ideograms, types):
    started = start({}, *sorted((shared / "data").glob(pattern)))
    assert ideograms.items() <= started.ideograms.items()
    assert started.types == types
