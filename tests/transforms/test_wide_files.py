"""A large text file is read in parts, and gives the figure and the report of a whole read. The data is made up."""

import gzip
import random
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from circspec import formats
from circspec.data import gene_models
from circspec.data.large import thinning
from circspec.diagnostics import CircspecError, Log
from circspec.formats.io import compression, parts
from circspec.formats.table import Request
from circspec.tools.init import Choices, first_spec, survey

HEADER = "CHR\tBP\tA1\tBETA\tP\tSNP\tNOTE\tN\n"
HG38 = "ideograms: {genome: hg38}\n"
RULE = "rules: [{when: value > 7.3, set: {color: red}}]"
READERS = Path(__file__).parents[1] / "readers"
SAMPLES = sorted(path for path in READERS.rglob("*") if path.suffix in (".vcf", ".gtf", ".gff", ".gff3"))


@contextmanager
def in_parts(size=2000):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parts, "LARGE_TEXT_BYTES", 0)
        patch.setattr(parts, "PART_BYTES", size)
        patch.setattr(compression, "CHUNK_BYTES", size)
        patch.setattr(gene_models, "BATCH_ROWS", 10)
        yield


def gwas_rows(count=300, chromosomes=("1", "2", "23")):
    rng = random.Random(1)
    return [
        [name, str(place), "A", f"{rng.gauss(0, 1):.3f}", f"{rng.random() ** 3:.4g}", f"rs{place}", "7", "900"]
        for name in chromosomes
        for place in sorted(rng.sample(range(1, 150_000_000), count // len(chromosomes)))
    ]


def gwas(changes=(), rows=None):
    """`changes` has a row, a column and the new cell."""
    rows = rows or gwas_rows()
    for row, column, cell in changes:
        rows[row][column] = cell
    return HEADER + "".join("\t".join(row) + "\n" for row in rows)


def vcf(last=""):
    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\tS2\tS3"]
    for at in range(1, 200):
        info = f"DP={at}" + (";LATE;AF=0.5" if at > 150 else "")
        lines.append(f"chr{1 + at // 100}\t{at * 10**6}\t.\tA\tC\t9\tPASS\t{info}\tGT:DP\t0/1:3\t0/0:{at}\t1/1:5")
    return "\n".join(lines) + "\n" + last


def same_in_parts(draw, spec, **files):
    whole = draw(spec, **files)
    with in_parts():
        parted = draw(spec)
        assert parted.build.files.left_out_columns
        assert parted.figure.svg == whole.figure.svg
    for built in (whole, parted):
        built.report["diagnostics"].sort(key=str)
    assert parted.report == whole.report
    return parted


@pytest.mark.parametrize(
    "track",
    [
        f"type: scatter, {RULE}",
        "type: scatter, filter: BETA > 0, color: {field: BETA}",
        "type: scatter, filter: value > mean(value)",
        "type: scatter, value: [BETA, N]",
        "type: scatter, series: chrom",
        "type: scatter, filter: P < 0.001, label: name",
        "type: line, backwards: swap",
        "type: histogram, transform: [{bin: 20Mb, op: count}]",
        "type: histogram, transform: [{bin: 20Mb, op: max}]",
        "type: histogram, transform: [{bin: 20Mb, op: min}], series: A1",
        "type: heatmap, transform: [{bin: 20Mb}]",
        "type: heatmap, value: BETA, transform: [{bin: 20Mb, op: median}]",
        "type: heatmap, value: [N, NOTE], transform: [{bin: 20Mb, op: sum}]",
        "type: tile",
        "type: text, filter: value > 4",
        "type: highlight, filter: value > 400",
    ],
)
def test_association_results_in_parts_give_the_same_figure(draw, track):
    same_in_parts(draw, f"{HG38}tracks: [{{data: a.tsv, {track}}}]", a_tsv=gwas([(200, 2, "G"), (77, 4, "NA")]))


FLAWS = {
    "no position": gwas([(5, 1, "NA"), (250, 1, "NA"), (251, 0, "NA")]),
    "p of zero": gwas([(5, 4, "0"), (150, 4, "0"), (280, 4, "1e-400")]),
    "no p": gwas([(row, 4, "NA") for row in range(120)]),
    "text in a later part": gwas([(290, 6, "x")]),
    "unknown sectors": gwas([(row, 0, "odd") for row in range(100, 220)]),
    "names that rule out a match": gwas(rows=gwas_rows(chromosomes=("1", "23", "29"))),
    "another assembly": gwas([(90, 1, "249000000"), (299, 1, "156000000")]),
    "joined files": gwas() + gwas(),
    "comments and blank lines": gwas().replace("\n2\t", "\n\n# two\n2\t", 1),
    "spaces": gwas().replace("\t", " "),
    "windows": gwas([(250, 1, "NA")]).replace("\n", "\r\n"),
    "latin": gwas([(250, 5, "é")]).encode("cp1252"),
    "gzip": gzip.compress(gwas([(250, 1, "NA")]).encode()),
    "no last line end": gwas().rstrip(),
}


@pytest.mark.parametrize("genome", [HG38, ""])
@pytest.mark.parametrize("flaw", FLAWS)
def test_messages_and_counts_are_those_of_the_whole_file(draw, flaw, genome):
    same_in_parts(
        draw, f"{genome}tracks: [{{type: scatter, data: a.tsv, tooltip: {{field: NOTE}}}}]", a_tsv=FLAWS[flaw]
    )


@pytest.mark.parametrize(
    "text",
    [
        gwas([(250, 4, "high")]),
        gwas([(250, 1, "12x")]),
        gwas([(250, 7, "900\t5")]),
        gwas([(250, 3, "")]).replace("\t", " "),
        gwas([(250, 2, "\0")]),
    ],
    ids=range(5),
)
def test_an_error_in_a_later_part_names_its_line(draw, text):
    spec = f"{HG38}tracks: [{{type: scatter, data: a.tsv}}]"
    whole = draw.fault(spec, a_tsv=text)
    with in_parts():
        assert draw.fault(spec) == whole
    assert whole.place.line == 252


def test_a_misspelt_column_gets_its_hint(draw):
    with in_parts():
        assert "BETA" in draw.fault(f"{HG38}tracks: [{{type: scatter, data: a.tsv, value: BETTA}}]", a_tsv=gwas()).hint


def test_only_the_page_reads_the_columns_that_the_spec_does_not_name(draw):
    spec = f"{HG38}tracks: [{{type: scatter, data: a.tsv}}]"
    page = draw(spec, a_tsv=gwas()).figure.render("html")
    with in_parts():
        built = draw(spec)
        assert built.marks().style.details.table["BETA"].count() == 0
        assert built.figure.render("html") == page


@pytest.mark.parametrize(
    "track",
    [
        "type: histogram",
        "type: histogram, filter: DP > 50",
        "type: histogram, filter: not LATE",
        "type: scatter, value: S2_DP",
        "type: scatter, value: AF",
        "type: scatter, value: DP, rules: [{when: LATE, set: {color: red}}]",
    ],
)
def test_variants_in_parts_give_the_same_figure(draw, track):
    same_in_parts(draw, f"{HG38}tracks: [{{data: a.vcf, {track}}}]", a_vcf=vcf())


def test_mates_in_different_parts_are_joined(draw):
    rest = "\t9\tPASS\tSVTYPE=BND\tGT\t0/1\t0/0\t0/0\n"
    text = vcf(f"chr1\t9000\tb\tA\t]chr1:500]A{rest}").replace(
        "chr1\t", f"chr1\t500\ta\tA\tA[chr1:9000[{rest}chr1\t", 1
    )
    same_in_parts(draw, f"{HG38}tracks: [{{type: histogram, data: a.vcf}}]", a_vcf=text)


def test_genes_in_parts_give_the_same_figure(draw):
    lines = [
        f'chr{1 + gene % 3}\tx\t{kind}\t{gene * 10**6 + start}\t{gene * 10**6 + end}\t.\t+\t.\tgene_id "g{gene}"; '
        + ("" if kind == "gene" else f'transcript_id "t{gene}"; ')
        + f'gene_type "kind{gene % 2}"; level 2;\n'
        for gene in range(1, 40)
        for kind, start, end in (("gene", 1, 9000), ("transcript", 1, 9000), ("exon", 1, 900), ("CDS", 8000, 9000))
    ]
    spec = f"{HG38}tracks: [{{type: genes, data: a.gtf, color: {{field: gene_type}}}}]"
    assert same_in_parts(draw, spec, a_gtf="".join(lines)).account() == (156, 156, {})


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_the_readers_samples_give_the_same_table_in_parts(path):
    def read():
        log = Log()
        try:
            table = formats.read(path, path.name, Request("intervals"), log)
        except CircspecError as fault:
            return fault.diagnostics[0].place
        return table.rows.to_dicts(), table.sequences, table.skipped, log.diagnostics

    whole = read()
    with in_parts(200):
        assert read() == whole


@pytest.mark.parametrize("is_sorted", [True, False])
@pytest.mark.parametrize("limits", ["", ", max: 2"])
def test_thinning_keeps_the_account_and_every_spot_for_any_size_of_part(draw, monkeypatch, is_sorted, limits):
    rows = [[row[0], str(int(row[1]) // 50 + 1), *row[2:]] for row in gwas_rows(3000)]
    rows = rows if is_sorted else random.Random(2).sample(rows, len(rows))
    text = gwas([(1500, 4, "1e-60"), (1501, 4, "5.0e-8"), (1502, 4, "5.1e-8"), (7, 4, "NA"), (2900, 4, "NA")], rows)
    spec = f"{HG38}tracks: [{{type: scatter, data: a.tsv, simplify: true, {RULE}{limits}}}]"
    whole = draw(spec, a_tsv=text)
    monkeypatch.setattr(thinning, "MOST_ROWS", 100)
    with in_parts(10**6):
        at_once = draw(spec)
    with in_parts(8000):
        thinned = draw(spec)
    assert (thinned.figure.svg, thinned.report) == (at_once.figure.svg, at_once.report)
    assert thinned.marks().style.details.table.height < 2900
    assert (thinned.account(), thinned.layout) == (whole.account(), whole.layout)
    assert thinned.report["diagnostics"] == whole.report["diagnostics"]
    ours, exact = thinned.marks(), whole.marks()
    assert ours.style.details.copies.sum() == 2998
    apart = np.hypot(exact.x[:, None] - ours.x, exact.y[:, None] - ours.y)
    assert np.where(exact.style.fill[:, None] == ours.style.fill, apart, np.inf).min(axis=1).max() < 1.2


@pytest.mark.parametrize("key", ["simplify: false", "scale: symlog", "baseline: median", "size: {field: BETA}"])
def test_a_layer_that_needs_every_row_is_not_thinned(draw, monkeypatch, key):
    monkeypatch.setattr(thinning, "MOST_ROWS", 10)
    same_in_parts(draw, f"{HG38}tracks: [{{type: scatter, data: a.tsv, {key}}}]", a_tsv=gwas())


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_init_judges_huge_association_results_by_an_excerpt(tmp_path, monkeypatch, pack):
    path = tmp_path / "a.tsv"
    rows = gwas_rows(6000, ("1", "2", "3", "4", "5", "6", "7"))
    path.write_bytes(pack(gwas([(3000, 4, "1e-9")], rows).encode()))
    whole = first_spec([path], Choices(tmp_path), Log()).text
    monkeypatch.setattr(survey, "LARGEST_SCAN", 0)
    monkeypatch.setattr(parts, "_PROBE_SPACING", 4096)
    with in_parts(50_000):
        assert survey.survey(path, tmp_path, excerpts=True).rows.height < 4000
        # The highest value may not be in the excerpt, so the axis is left open.
        assert first_spec([path], Choices(tmp_path), Log()).text == whole.replace("max: 12", "scale: sqrt")


def test_a_file_that_expands_very_far_is_large(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "LARGE_TEXT_BYTES", 100_000)
    genotypes = "".join(f"chr1\t{at}" + "\t0/0" * 500 + "\n" for at in range(100))
    for name, text, is_large in (("a.gz", genotypes, True), ("b.gz", gwas(), False)):
        (tmp_path / name).write_bytes(gzip.compress(text.encode()))
        assert parts.is_large(tmp_path / name) is is_large


def test_links_of_a_large_vcf_keep_the_columns_that_the_spec_uses(draw):
    deletion = "chr2\t5\t.\tA\t<DEL>\t9\tPASS\tSVTYPE=DEL;END=90000000\tGT:DP\t0/1:3\t0/0:4\t1/1:5\n"
    same_in_parts(draw, f"{HG38}links: [{{data: a.vcf, filter: S2_DP == 4}}]", a_vcf=vcf(deletion))
