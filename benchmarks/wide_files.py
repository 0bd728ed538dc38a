"""Measures whole processes that read wide files: GWAS summary statistics, a cohort's VCF and a GTF.

    python -m benchmarks.wide_files [--folder DIR] [--fraction 0.1] [--runs 3] [gwas] [gzip] [bins] [vcf] [gtf]

The files are made up from a seed, and need 6 GB. They are deleted afterwards, unless `--folder` keeps them.
"""

import argparse
import gzip
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from benchmarks.timing import compile_package
from circspec.genome.builtin import find_genome

GWAS_ROWS, VCF_RECORDS, VCF_SAMPLES, GTF_LINES = 20_000_000, 5_000_000, 100, 3_000_000
CHROMOSOMES = [(each.name, int(each.end)) for each in find_genome("hg38").sequences if each.primary][:23]
MANHATTAN = """type: scatter, height: 0.45, color: ["#35618f", "#9db7d1"],
    rules: [{when: value > 7.301, set: {color: "#d9412b"}}]"""
BINS = "type: histogram, transform: [{bin: 1Mb, op: max}]"
# A small process starts the command, since a child's peak memory starts from its parent's.
PROBE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(status, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""
BASELINE = """
import sys, polars
has_header = sys.argv[2] == "header"
polars.read_csv(
    sys.argv[1], separator="\\t", has_header=has_header, comment_prefix=None if has_header else "#", quote_char=None,
    columns=list(map(int, sys.argv[3:])), schema_overrides={"chromosome": polars.String} if has_header else None,
)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def positions(total: int, rng: np.random.Generator) -> Iterator[tuple[str, np.ndarray]]:
    """Yields each chromosome with its share of sorted positions."""
    bounds = np.cumsum([0, *(length for _, length in CHROMOSOMES)])
    for (name, length), count in zip(CHROMOSOMES, np.diff(bounds * total // bounds[-1]), strict=True):
        yield name, np.sort(rng.integers(10_000, length - 100_000, count))


def bases(rng: np.random.Generator, count: int) -> tuple[pl.Series, pl.Series]:
    letters, first = pl.Series(list("ACGT")), rng.integers(0, 4, count)
    return letters.gather(first), letters.gather((first + rng.integers(1, 4, count)) % 4)


def write_gwas(path: Path, fraction: float) -> None:
    rng = np.random.default_rng(1)
    with path.open("wb") as file:
        for at, (name, places) in enumerate(positions(int(GWAS_ROWS * fraction), rng)):
            count = len(places)
            peak = rng.uniform(5, 40) * np.exp(-np.abs(places - rng.choice(places)) / 1e5) * rng.random(count)
            effect, other = bases(rng, count)
            columns = {
                "chromosome": name.removeprefix("chr"),
                "base_pair_location": places,
                "effect_allele": effect,
                "other_allele": other,
                "beta": rng.normal(0, 0.02, count).round(6),
                "standard_error": rng.uniform(0.001, 0.1, count).round(6),
                "effect_allele_frequency": rng.random(count).round(6),
                "p_value": pl.Series(rng.random(count) * 10**-peak).round_sig_figs(6),
                "rsid": "rs" + pl.Series(rng.integers(1, 10**9, count)).cast(pl.String),
                "info": rng.uniform(0.3, 1, count).round(6),
                "n": rng.integers(400_000, 450_000, count),
                "z": rng.normal(0, 1, count).round(5),
            }
            pl.DataFrame(columns).write_csv(file, separator="\t", include_header=not at)


def write_gzip(path: Path, fraction: float) -> None:
    plain = made(path.with_name("gwas.tsv"), write_gwas, fraction)
    with plain.open("rb") as source, gzip.open(path, "wb", compresslevel=1) as packed:
        shutil.copyfileobj(source, packed)


def write_vcf(path: Path, fraction: float) -> None:
    rng = np.random.default_rng(2)
    header = ["##fileformat=VCFv4.2", *(f"##contig=<ID={name},length={length}>" for name, length in CHROMOSOMES)]
    header += [f'##INFO=<ID={key},Number=1,Type=Float,Description="Made up">' for key in ("AF", "DP")]
    header += ['##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">']
    samples = [f"S{number}" for number in range(VCF_SAMPLES)]
    header += ["\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *samples])]
    calls = pl.Series(["\t".join(rng.choice(["0/0", "0/0", "0/1", "1/1"], VCF_SAMPLES)) for _ in range(1000)])
    with path.open("wb") as file:
        file.write(("\n".join(header) + "\n").encode())
        for name, places in positions(int(VCF_RECORDS * fraction), rng):
            count = len(places)
            ref, alt = bases(rng, count)
            frequency, depth = pl.Series(rng.random(count).round(4)), pl.Series(rng.integers(500, 5000, count))
            columns = {"chrom": name, "pos": places, "id": ".", "ref": ref, "alt": alt, "qual": 50, "filter": "PASS"}
            columns["info"] = "AF=" + frequency.cast(pl.String) + ";DP=" + depth.cast(pl.String)
            columns |= {"format": "GT", "calls": calls.gather(rng.integers(0, len(calls), count))}
            pl.DataFrame(columns).write_csv(file, separator="\t", include_header=False, quote_style="never")


def write_gtf(path: Path, fraction: float) -> None:
    """Each gene has 49 lines: its own, and those of four transcripts with six exons and five coding parts."""
    rng = np.random.default_rng(3)
    lines = [("gene", 0, 0, 30_000)]
    for number in range(1, 5):
        starts = [exon * 5000 + 100 * number for exon in range(6)]
        lines += [("transcript", number, starts[0], starts[-1] + 300)]
        lines += [("exon", number, start, start + 300) for start in starts]
        lines += [("CDS", number, start, start + 300) for start in starts[1:]]
    model = pl.DataFrame(lines, ["type", "transcript", "from", "to"], orient="row")
    of_gene = pl.format('gene_id "ENSG{}.5"; gene_type "protein_coding"; gene_name "GENE{}"; level 2;', "id", "gene")
    of_transcript = pl.format(
        ' transcript_id "ENST{}{}.2"; transcript_type "protein_coding"; transcript_name "GENE{}-20{}"; '
        'exon_id "ENSE{}{}.1"; transcript_support_level "1"; tag "basic"; tag "CCDS"; havana_gene "OTTHUMG{}.1";',
        *("id", "transcript", "gene", "transcript", "id", "from", "id"),
    )
    with path.open("wb") as file:
        done = 0
        for name, places in positions(round(GTF_LINES * fraction / model.height), rng):
            genes = pl.DataFrame({"at": places, "strand": rng.choice(["+", "-"], len(places))})
            genes = genes.with_row_index("gene", done).with_columns(id=pl.col("gene").cast(pl.String).str.zfill(11))
            done += len(places)
            genes.join(model, how="cross", maintain_order="left_right").select(
                chrom=pl.lit(name),
                source=pl.lit("MADEUP"),
                type="type",
                start=pl.col("at") + pl.col("from"),
                end=pl.col("at") + pl.col("to"),
                score=pl.lit("."),
                strand="strand",
                phase=pl.when(type="CDS").then(pl.lit("0")).otherwise(pl.lit(".")),
                attributes=of_gene + pl.when(pl.col("transcript") > 0).then(of_transcript).otherwise(pl.lit("")),
            ).write_csv(file, separator="\t", include_header=False, quote_style="never")


def made(path: Path, write: Callable[[Path, float], None], fraction: float) -> Path:
    if not path.exists():
        unfinished = path.with_name(f"unfinished-{path.name}")
        write(unfinished, fraction)
        unfinished.rename(path)
    return path


def cost(runs: int, *arguments: object) -> Cost:
    """The quickest of several runs of Python with these arguments."""
    costs = []
    for _ in range(runs):
        command = [sys.executable, "-c", PROBE, sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, check=True, text=True)
        status, seconds, cpu_seconds, memory = map(float, done.stdout.split())
        if status:
            sys.exit(done.stderr)
        costs.append(Cost(seconds, cpu_seconds, memory / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(costs)


def report(what: str, ours: Cost, baseline: Cost, target: str) -> None:
    own = f"{ours.seconds:.1f} s | {ours.cpu_seconds:.1f} s | {ours.megabytes:,.0f} MB"
    beside = f"{baseline.seconds:.1f} s, {baseline.cpu_seconds:.1f} s of CPU, {baseline.megabytes:,.0f} MB"
    print(f"| {what} | {own} | {beside} | {ours.seconds / baseline.seconds:.1f} | {target} |", flush=True)


# The file, its writer, its track, the arguments of its baseline, and its target.
CASES = {
    "gwas": ("gwas.tsv", write_gwas, MANHATTAN, ("header", 0, 1, 7), "6 times, 1,500 MB"),
    "gzip": ("gwas.tsv.gz", write_gzip, MANHATTAN, ("header", 0, 1, 7), "1,500 MB"),
    "bins": ("gwas.tsv", write_gwas, BINS, ("header", 0, 1, 7), "1,500 MB"),
    "vcf": ("cohort.vcf", write_vcf, "type: histogram", ("none", 0, 1), "1,500 MB"),
    "gtf": ("genes.gtf", write_gtf, "type: genes", ("none", 0, 2, 3, 4, 6, 8), "1,500 MB"),
}


def measure(case: str, folder: Path, fraction: float, runs: int) -> None:
    name, write, track, columns, target = CASES[case]
    path, spec = made(folder / name, write, fraction), folder / f"{case}.yaml"
    spec.write_text(f"ideograms: {{genome: hg38}}\ntracks:\n  - {{data: {name}, {track}}}\n")
    baseline = cost(runs, "-c", BASELINE, path, *columns)
    report(f"{case}: `build` from {name}", cost(runs, "-m", "circspec", "build", spec), baseline, target)
    if case == "gwas":
        first = cost(runs, "-m", "circspec", "init", path, "-o", folder / "first.yaml", "--force")
        report(f"{case}: `init` from {name}", first, baseline, "3 s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(CASES)}")
    parser.add_argument("--folder", type=Path, help="where the files are kept for the next run of the same size")
    parser.add_argument("--fraction", type=float, default=1, help="of the full number of rows")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    compile_package()
    print("| Case | Time | CPU time | Memory | Polars reads the needed columns | Ratio | Target |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.folder or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        for case in options.cases or CASES:
            measure(case, folder, options.fraction, options.runs)


if __name__ == "__main__":
    main()
