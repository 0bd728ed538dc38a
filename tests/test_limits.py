"""Input past a limit is refused, within a cap on memory and time. Text from specs and data stays text."""

import gzip
import io
import os
import resource
import socket
import subprocess
import zipfile

import pypdfium2
import pytest
from lxml import etree, html

from tests.support import COMMAND, PLAIN, run

TRACK = "ideograms: {genome: hg38}\ntracks: [{type: histogram, data: %s}]"
LAUGHS = "".join(f"  a{at}: &a{at} [{', '.join([f'*a{at - 1}'] * 9)}]\n" for at in range(1, 12))
GROWING = "".join(f"  a{at}: '{f'${{a{at - 1}}}' * 9}'\n" for at in range(1, 14))


def zipped_zeros():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        with archive.open("xl/sharedStrings.xml", "w") as member:
            for _ in range(33):
                member.write(bytes(1 << 24))
    return buffer.getvalue()


CASES = {
    "size": lambda: ("#" * 10_000_001, {}),
    "nesting": lambda: ("a: " + "[" * 5000 + "]" * 5000, {}),
    "aliases": lambda: (f"params:\n  a0: &a0 x\n{LAUGHS}", {}),
    "parameters": lambda: (f"params:\n  a0: x\n{GROWING}", {}),
    "extends": lambda: ("extends: 0.yaml", {f"{at}_yaml": f"extends: {at + 1}.yaml" for at in range(30)}),
    "each": lambda: (f"tracks: [{{type: tile, each: {list(range(2000))}}}]", {}),
    "expression": lambda: (TRACK % f"a.txt, filter: {'1+' * 5000}1", {"a_txt": ""}),
    "ticks": lambda: ("ideograms: {genome: hg38, ticks: {major: 1}}", {}),
    "bins": lambda: (TRACK % "a.txt, transform: [{bin: 1}]", {"a_txt": "chr1 1 2 3\n"}),
    "grid": lambda: (TRACK % "a.txt, grid: {step: 1e-9}", {"a_txt": "chr1 1 2 3\n"}),
    "sectors": lambda: (
        "ideograms: {karyotype: a.sizes}",
        {"a_sizes": "".join(f"c{at}\t9\n" for at in range(100_001))},
    ),
    "series": lambda: (TRACK % "a.txt", {"a_txt": f"chr1 1 2 {'1,' * 5000}1\n"}),
    "gzip": lambda: (TRACK % "a.gz", {"a_gz": gzip.compress(b"chr1 1 2 3\n" * (1 << 20)) * 2000}),
    "workbook": lambda: (TRACK % "a.xlsx", {"a_xlsx": zipped_zeros()}),
    "line": lambda: (TRACK % "a.txt", {"a_txt": "chr1\t1\t2\t3\n" * 9 + "chr1\t1\t2\t3" + "\t1" * 200_000}),
}


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (3 << 30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (60,) * 2)


@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused(here, case):
    spec, files = CASES[case]()
    command = [COMMAND, "build", here.write(spec, **files)]
    found = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=capped, env=os.environ | {"CIRCSPEC_DEBUG": "1"}
    )
    assert (found.returncode, "Traceback" in found.stderr, "hint:" in found.stderr) == (1, False, True), found.stderr[
        -500:
    ]
    assert any(
        word in found.stderr for word in ("more than", "larger than", "deeper than", "beyond", "the limit is")
    ), found.stderr[:500]


NASTY = "</text></title></style></script>]]>'\"><script>x</script>&amp;\x1b[31m\x07\x9b"


def test_text_stays_text_in_every_output(here):
    quoted = NASTY.encode("unicode_escape").decode().replace('"', '\\"')
    spec = """
        figure: {title: "@", subtitle: "@", center: "@", description: "@", font: "@"}
        legend: {title: "@"}
        ideograms: {groups: [{name: "@", sectors: [{name: c, length: 9, label: "@"}]}], ticks: {unit: "@"}}
        tracks:
          - {type: text, id: "@", name: "@", data: a.csv, tooltip: {field: name}, url: "a?<b>'\\"&"}
          - {type: tile, data: a.csv, color: {field: name}, rules: [{legend: "@"}]}
    """
    cell = NASTY.replace('"', '""')
    here.write(spec.replace("@", quoted), a_csv=f'chrom,start,end,name\nc,1,2,"{cell}"\n"{cell}",1,2,x\n')
    svg, page = run("build", "plot.yaml", "-o", "-", "--embed-font"), run("build", "plot.yaml", "-o", "a.html")
    root = etree.fromstring(svg.stdout_bytes)
    assert "script" not in {etree.QName(element).localname for element in root.iter()}
    assert root[0].text == NASTY.translate({0x1B: "\ufffd", 0x07: "\ufffd", 0x9B: "\ufffd"})
    assert len(html.parse("a.html").xpath("//script")) == 2
    printed = page.stderr + run("layout", "plot.yaml").output + run("read", "a.csv").output
    assert "no sector is named" in printed
    assert not set(printed) & set("\x1b\x07\x9b")


def test_text_from_a_joined_table_stays_text(here):
    text = "${x} *a* <script>&) Tj /JavaScript ("
    spec = """
        ideograms: {table: sectors.csv, label_by: shown}
        tracks:
          - {type: tile, data: a.csv, transform: [{join: b.csv, by: name}], color: {field: note}, label: note}
    """
    here.write(
        spec,
        sectors_csv=f"name,shown\nc,S{text}\n",
        a_csv="chrom,start,end,name\nc,0,1,k\n",
        b_csv=f"name,note\nk,J{text}\n",
    )
    assert run("build", "plot.yaml", "-o", "a.svg", "-o", "a.pdf", "-o", "a.html").exit_code == 0
    in_svg = "".join(etree.parse("a.svg").getroot().itertext())
    in_pdf = pypdfium2.PdfDocument("a.pdf")[0].get_textpage().get_text_range()
    for shown in ("".join(each.split()) for each in (in_svg, in_pdf)):
        assert [first + text.replace(" ", "") in shown for first in "SJ"] == [True, True]
    assert len(html.parse("a.html").xpath("//script")) == 2


@pytest.mark.parametrize(
    "url", ["javascript:x", " JavaScript:x", "java\tscript:x", "data:text/html,x", "file:///x", "//x", "\\\\x"]
)
def test_a_url_is_http_mailto_or_relative(draw, url):
    track = PLAIN + "tracks: [{type: tile, data: a.csv, url: %s}]"
    text = f'chrom,start,end,link\ncA,1,2,"{url}"\n'
    assert [draw.fault(track % own, a_csv=text).hint for own in (f"'{url}'", "{field: link}")] == [
        "use an http, https, mailto or relative URL"
    ] * 2


@pytest.mark.parametrize("ending", ["bed", "bam", "bw", "parquet", "vcf.gz"])
def test_a_path_that_looks_like_a_url_opens_no_connection(here, ending):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        name = f"http://127.0.0.1:{listener.getsockname()[1]}/a.{ending}"
        assert "local files only" in here.fault(TRACK % f"'{name}'").hint
        # Even where a file has that very path.
        (here.folder / name).parent.mkdir(parents=True)
        (here.folder / name).write_bytes(b"PAR1\0\0")
        assert run("read", name).exit_code == 1
        with pytest.raises(BlockingIOError):
            listener.accept()
