"""`circspec read`, `circspec formats` and the docs' table of formats."""

from click.testing import CliRunner

from circspec.cli.read import formats_command, read_command
from circspec.formats import FORMATS
from tests.readers.text_support import SAMPLES


def run(path, *flags):
    return CliRunner().invoke(read_command, [str(path), *flags], catch_exceptions=False)


def test_read_prints_standard_columns_first_and_none_of_ours():
    assert run(SAMPLES / "values.txt").stdout.splitlines() == [
        "chrom\tstart\tend\tvalue\tcolor\tz",
        "cA\t100\t200\t0.5\t\t",
        "cA\t200\t300\t-1.25\t255,0,0\t5",
        "cB\t0\t100\t\t\t",
    ]


def test_flags_reach_the_reader(tmp_path):
    path = tmp_path / "data"
    path.write_text("x:cA:11:2,5\n")
    flags = [
        "--delimiter",
        ":",
        "--columns",
        "chrom=2,start=3",
        "--columns",
        "value=4",
        "--one-based",
        "--decimal",
        ",",
    ]
    assert run(path, *flags).stdout.splitlines()[1].split("\t")[:4] == ["cA", "10", "11", "2.5"]
    assert run(path, "--columns", "chrom").exit_code == 2
    assert run(SAMPLES / "genes.bed", "--as", "sectors").stdout.count("\n") == 3


def test_text_stays_in_one_cell(tmp_path):
    path = tmp_path / "a.gff3"
    path.write_text("cA\tx\tgene\t1\t2\t.\t+\t.\tName=a%09b%0Ac%1B[0m\n")
    header, row = (line.split("\t") for line in run(path).stdout.splitlines())
    assert (len(row), row[header.index("name")]) == (len(header), "a b c [0m")


def test_warnings_go_to_stderr(tmp_path):
    (tmp_path / "a.bed").touch()
    result = run(tmp_path / "a.bed")
    assert (result.stdout, "warning" in result.stderr) == ("chrom\tstart\tend\n", True)


def test_formats_lists_every_format():
    listed = CliRunner().invoke(formats_command).stdout.splitlines()[1:]
    assert {line.split()[0] for line in listed} == set(FORMATS)
