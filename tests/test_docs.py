"""Every spec, command and program in the docs runs, in a copy of specs/, and the generated parts are current."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

from circspec import build
from circspec.cli import main
from circspec.spec.document import Spec
from scripts import make_docs
from tests.support import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# Made-up stand-ins for the files that the docs name as a reader's own.
OWN_FILES = {
    "peaks.narrowPeak": "chr1\t10\t90\tp\t5\t.\t3.5\t-1\t-1\t20\n",
    "depth.csv": "contig,position,depth\nchr1,1,20\n",
    "genes.gff3": "##gff-version 3\n##sequence-region chr1 1 248956422\nchr1\t.\tgene\t1\t900\t.\t+\t.\tID=g\n",
    "genome.fa": ">chr1\n" + "ACGGT" * 5000 + "\n",
    "alignments.paf": "chr1\t248956422\t0\t90\t+\tchr2\t242193529\t0\t90\t80\t90\t60\n",
    "fusions.bedpe": "chr1\t1\t2\tchr2\t1\t2\n",
    "coverage.bedgraph": "chr1\t0\t100\t1.5\n",
    "rows.tsv": "chrom\tstart\tend\tvalue\tscore\tstrand\ttumor\tnormal\tname\nchr1\t1\t9\t1\t2\t+\t4\t2\tMYC\n",
    "regions.csv": "name,rank,colour\na,2,red\nb,1,blue\n",
    "flows.csv": "from,to,value\na,b,1\n",
    "classes.tsv": "gene\tterms\tlogFC\nMYC\ta, b\t2\nTP53\ta\t-1\n",
    "expression.csv": "gene,a,b,c\nx,1,2,3\ny,3,2,1\nz,1,3,4\n",
}


def as_spec(text):
    """A whole spec from an example, which may be one track or some of its keys."""
    found = yaml.safe_load(text)
    if isinstance(found, dict) and found.keys() <= set(Spec.__struct_fields__):
        return found
    tracks = found if isinstance(found, list) else [found]
    return {
        "ideograms": {"genome": "hg38"},
        "tracks": [{"type": "histogram", "data": "rows.tsv"} | own for own in tracks],
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "specs", tmp_path, dirs_exist_ok=True)
    for name, content in OWN_FILES.items():
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for language, text in re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    ):
        if name := re.match(r"# (\S+\.\w+)\n", text):
            Path(name[1]).write_text(text, encoding="utf-8")
        if language == "yaml":
            assert build(name[1] if name else as_spec(text)).svg
        elif language == "python":
            exec(text, {})
        for program, *arguments in (shlex.split(line, comments=True) for line in text.splitlines() if language == "sh"):
            if program == "circspec":
                result = run(*arguments)
                assert result.exit_code == 0, result.stderr
            else:
                assert (program, arguments[0]) == ("pip", "install") or (program == "make" and arguments[0] in targets)


@pytest.mark.parametrize("name", make_docs.PARTS)
def test_a_generated_part_is_current(name):
    assert (make_docs.DOCS / name).read_text(encoding="utf-8") == make_docs.refreshed(name), "run `make generate`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"(?:\]\(|src=\")(?!https:)([^)\"]+)", page.read_text(encoding="utf-8")):
        path, _, anchor = target.partition("#")
        linked = page.parent / path if path else page
        assert linked.exists(), target
        headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in (re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings), (
            target
        )


def test_every_page_and_command_is_listed():
    readme, commands = (ROOT / "README.md").read_text(), (ROOT / "docs/command-line.md").read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in main.commands if f"`{name}" not in commands] == []
