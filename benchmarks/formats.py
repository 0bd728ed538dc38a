"""Times the paths from large files to figures, as ratios of whole processes in one run.

    python -m benchmarks.formats [--folder DIR] [bigwig] [bam] [gc] [text]

The files are made up from a seed, and kept in the folder for the next run. `bam` needs samtools.
"""

import argparse
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Timing, compile_package, once

RUNS = 3
READS, READ_LENGTH = 3_000_000, 150
BASES = 250_000_000
LINES = 1_000_000
SIGNAL_STEP = 200  # bases a record: 15 million records
HG38 = "ideograms: {genome: hg38}\n"
BASELINE = (
    "import sys, numpy, polars, yaml, jsonschema; "
    "polars.read_csv(sys.argv[1], separator='\\t', has_header=False, comment_prefix='#', quote_char=None)"
)
READ = (
    "import sys, pathlib; from circspec import formats; from circspec.formats import table; "
    "from circspec.diagnostics import Log; "
    "formats.read(pathlib.Path(sys.argv[1]), '', table.Request('intervals'), Log())"
)


def cost(*command: str | Path) -> Timing:
    return min(once(command) for _ in range(RUNS))


def build(folder: Path, spec: str) -> Timing:
    (folder / "plot.yaml").write_text(spec)
    return cost(sys.executable, "-m", "circspec", "build", folder / "plot.yaml")


def report(what: str, ours: Timing, beside: Timing | None, target: str) -> None:
    ratio = f"{ours.seconds / beside.seconds:.2f} × {beside.seconds:.2f} s" if beside else ""
    print(f"| {what} | {ours.seconds:.2f} s | {ours.megabytes:.0f} MB | {ratio} | {target} |", flush=True)


def made(path: Path, write: Callable[[Path], None]) -> Path:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    from concurrent.futures import ProcessPoolExecutor

    if not path.exists():
        unfinished = path.with_name("unfinished" + path.suffix)
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write, unfinished).result()
        unfinished.rename(path)
    return path


def hg38_lengths() -> dict[str, int]:
    from circspec.genome.builtin import find_genome

    return {each.name: int(each.end) for each in find_genome("hg38").sequences if each.primary}


def write_bigwig(path: Path) -> None:
    import numpy as np
    import pybigtools

    random, lengths = np.random.default_rng(1), hg38_lengths()

    def records() -> Iterator[tuple[str, int, int, float]]:
        for name in sorted(lengths):
            starts = np.arange(0, lengths[name] - SIGNAL_STEP, SIGNAL_STEP)
            values = random.poisson(20 + 10 * np.sin(starts / 7e6)) + 150.0 * (random.random(len(starts)) < 3e-6)
            yield from (
                (name, at, at + SIGNAL_STEP, own) for at, own in zip(starts.tolist(), values.tolist(), strict=True)
            )

    pybigtools.open(str(path), "w").write(lengths, records())


def write_bam(depth: int, path: Path) -> None:
    """Paired reads from one random genome, with binned qualities, and some clips, indels and duplicates."""
    import numpy as np

    random, length = np.random.default_rng(2), READS * READ_LENGTH // depth
    genome = random.choice(np.frombuffer(b"ACGT", np.uint8), length + READ_LENGTH).tobytes()
    qualities = random.choice(
        np.frombuffer(b"F:,#", np.uint8), length + READ_LENGTH, p=[0.88, 0.07, 0.04, 0.01]
    ).tobytes()
    starts = np.sort(random.integers(1, length - 1000, READS)).tolist()
    picks = random.integers(0, length, READS).tolist()
    cigars = [b"150M"] * 44 + [b"20S130M", b"120M30S", b"5S145M", b"70M2D80M", b"60M1I89M", b"100M5D50M"]
    flags = [99, 147, 83, 163] * 5 + [1123]
    with subprocess.Popen(["samtools", "view", "-b", "-@2", "-o", path, "-"], stdin=subprocess.PIPE) as samtools:
        assert samtools.stdin
        samtools.stdin.write(b"@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:chr1\tLN:%d\n@RG\tID:lane1\n" % length)
        line = b"A01:7:HXY:1:%d\t%d\tchr1\t%d\t%d\t%s\t=\t%d\t450\t%s\t%s\tNM:i:%d\tAS:i:145\tRG:Z:lane1\n"
        for at, pick in zip(starts, picks, strict=True):
            letters, scores = genome[at : at + READ_LENGTH], qualities[pick : pick + READ_LENGTH]
            kind = flags[pick % len(flags)], at, 60 if pick % 19 else 3, cigars[pick % len(cigars)]
            samtools.stdin.write(line % (pick, *kind, at + 300, letters, scores, pick % 3))


def write_fasta(path: Path) -> None:
    import numpy as np

    random = np.random.default_rng(3)
    with path.open("wb") as file:
        file.write(b">chr1\n")
        for _ in range(BASES // 5_000_000):
            lines = np.frombuffer(b"ACGT", np.uint8)[random.integers(0, 4, (100_000, 51), np.uint8)]
            lines[:, -1] = ord("\n")
            file.write(lines.tobytes())


def write_twobit(path: Path) -> None:
    import numpy as np

    head = struct.pack("<4IB4sI4I", 0x1A412743, 0, 1, 0, 4, b"chr1", 25, BASES, 0, 0, 0)
    path.write_bytes(head + np.random.default_rng(4).bytes(BASES // 4))


def write_gff(path: Path) -> None:
    with path.open("w") as file:
        file.write("##gff-version 3\n")
        for at in range(LINES):
            gene, start = at // 10, 1 + at * 200
            kind = ("gene", "mRNA", *("exon", "CDS") * 4)[at % 10]
            own = {"gene": f"ID=g{gene};Name=G{gene};biotype=coding", "mRNA": f"ID=t{gene};Parent=g{gene}"}
            end = start + (1990 - at % 10 * 200 if kind in own else 150)
            file.write(f"chr1\tmade\t{kind}\t{start}\t{end}\t.\t+\t.\t{own.get(kind, f'ID=e{at};Parent=t{gene}')}\n")


def write_vcf(path: Path) -> None:
    with path.open("w") as file:
        file.write("##fileformat=VCFv4.2\n")
        for key, kind in (("DP", "Integer"), ("AF", "Float"), ("MQ", "Float")):
            file.write(f'##INFO=<ID={key},Number=1,Type={kind},Description="{key}">\n')
        file.write("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tsample\n")
        for at in range(LINES):
            info = f"DP={at % 90};AF=0.{at % 997};MQ={at % 60}.5"
            file.write(
                f"chr1\t{1 + at * 200}\t.\t{'ACGT'[at % 4]}\t{'CGTA'[at % 4]}\t{at % 99}\tPASS\t{info}\tGT\t0/1\n"
            )


def bigwig(folder: Path) -> None:
    made(folder / "signal.bw", write_bigwig)
    empty = build(folder, HG38)
    for kind, more in (("histogram", ""), ("line", ""), ("heatmap", ""), ("line", ", transform: [{bin: 1Mb}]")):
        ours = build(folder, f"{HG38}tracks: [{{type: {kind}, data: signal.bw{more}}}]")
        report(f"bigWig, {kind}{' of 1 Mb bins' if more else ''}", ours, empty, "2 × an empty build")


def bam(folder: Path) -> None:
    """samtools writes a line a covered base, so it is at its best where the same reads lie deep."""
    for depth in (3, 30):
        path = made(folder / f"reads{depth}.bam", partial(write_bam, depth))
        path.with_suffix(".bam.bai").unlink(missing_ok=True)
        theirs, target = cost("samtools", "depth", path), "1.5 × `samtools depth`"
        spec = f"tracks: [{{type: area, data: {path.name}}}]\n"
        report(f"BAM at {depth}×, no index", build(folder, spec), theirs, target)
        subprocess.run(["samtools", "index", path], check=True)
        report(f"BAM at {depth}×, indexed", build(folder, spec), theirs, target)
    report("50 kb of that BAM", build(folder, spec + "ideograms: {show: 'chr1:1Mb-1.05Mb'}"), None, "")


def gc(folder: Path) -> None:
    for name, write in (("genome.fa", write_fasta), ("genome.2bit", write_twobit)):
        made(folder / name, write)
        track = f"{{type: line, data: {name}, transform: [{{gc: content}}]}}"
        report(f"GC of {name}", build(folder, f"ideograms: {{karyotype: {name}}}\ntracks: [{track}]"), None, "500 MB")


def text(folder: Path) -> None:
    for name, write in (("genes.gff3", write_gff), ("variants.vcf", write_vcf)):
        path = made(folder / name, write)
        ours, bare = (cost(sys.executable, "-c", script, path) for script in (READ, BASELINE))
        report(f"Reading {name}", ours, bare, "4 × `read_csv`")


def main() -> None:
    parts = {part.__name__: part for part in (bigwig, bam, gc, text)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "circspec-formats")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no part is named {', '.join(sorted(unknown))}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    compile_package()
    print("| Case | Time | Memory | Ratio | Target |\n|---|---|---|---|---|")
    for name in arguments.parts or parts:
        parts[name](arguments.folder)


if __name__ == "__main__":
    main()
