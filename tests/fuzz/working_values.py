"""Values that are likely to work for each key, and the made-up files that they name."""

from random import Random

from tests.fuzz.specs import WALKER, write_files
from tests.readers.text_support import workbook

REPEAT = "".join(Random(1).choices("ACGT", k=1200))
FILES = {
    "rich.tsv": "chrom\tstart\tend\tvalue\tname\tstrand\tkind\toptions\n"
    + "".join(
        f"a\t{at * 7}\t{at * 7 + 18}\t{value}\tgene{at}\t{'+-'[at % 2]}\t{'xxy'[at % 3]}\t{'color=lime' * (at < 2)}\n"
        for at, value in enumerate([1.3, 2, 3, 2.5, 1.5, 47.7, 2, 3, 1.1, 2, 2, 2])
    )
    + "a\t50\t50.01\t2\tone\t+\tx\t\n" * 3
    + "a\t9\t3\t2\tback\t+\tx\t\nb\t1\t9\t4\tfar\t+\tx\t\n",
    "rich-links.txt": "a 10 25 b 30 45 color=lime\na 60 75 b 20 5\na 26 30 b 46 50\na 85 87 a 92 94\n" * 2,
    "mirror.tsv": "\tx\ty\tz\nx\t2\t5\t1\ny\t5\t0\t4\nz\t1\t4\t0\n",
    "crowd.txt": "".join(f"a\t{at / 9}\t{at / 9}\t{at}\n" for at in range(400)),
    "many.txt": "chr - chra chra 0 100 red\nchr - b b 0 60 red\nchr - c c 0 9 red\n",
    "unclear.txt": "a\t1\t2\t1,500\tcafé\na\t3\t9\t2,250\tx y\n",
    "bed-or-gff.txt": "a\t1\t9\t20\t30\t.\t+\t.\tx=1\n",
    "pairs.bedpe": "a\t10\t25\tb\t30\t45\tp\t0\t+\t-\n",
    "traits.csv": "id,kind,end,depth,x,name\nA,x,1,9,3,TP53\nB,y,5,1,4,MYC\nC,x,2,8,30,KIT\nD,y,7,3,1,MET\n",
    "edges.csv": "from,to\nA,C\nB,D\nA,B\n",
    "by-name.csv": "name,kind,depth\ngene1,x,5\ngene2,y,6\n",
    "by-name-too.csv": "name,depth\ngene1,7\ngene2,8\n",
    "by-name-also.csv": "name,depth\ngene1,3\ngene2,4\n",
    "two-keys.csv": "name,kind,depth\ngene1,y,3\ngene2,x,4\n",
    "lists.tsv": "chrom\tstart\tend\tname\tkind\na\t1\t9\tone;two\tx;y\n",
    "places.bed": "chr1\t5\t9\tTP53\n",
    "supported.nwk": "((A:1,(B:1,E:1)50:1)90:1,(C:1,D:9)60:1);",
    "ring.fa": f">r\n{REPEAT}{'C' * 900}{REPEAT[::-1].translate(str.maketrans('ACGT', 'TGCA'))}{'A' * 99}\n",
    "house.yaml": "figure: {title: House}\n",
    "a.fa": ">a\n" + "ACGGGTTACCA" * 9,
}
FILES["ring.gff3"] = "##gff-version 3\nr\t.\tgene\t1\t90\t.\t+\t.\tID=g\n##FASTA\n" + FILES["ring.fa"]
FILES["shapes.csv"] = (
    "chrom,start,end,value,type,name,options\na,1,9,1.3,point,p,color=lime\na,20,29,47.7,text,t,\nb,9,3,2,segment,s,\n"
)

BY_FORMAT = {
    "color": ["#123456", "#654321"],
    "paint": ["#123456"],
    "scheme": ["Greens"],
    "length": ["3px", "40px"],
    "selector": ["a", "b"],
    "region": ["a:20-40"],
    "expression": ["start > 20", "start"],
    "column": ["end", "kind", "-start", "name", "depth"],
    "genome": ["ce11", "dm6"],
    "format": ["bed", "table", "circos-data"],
    "url": ["a.html"],
}
BY_KEY = {
    "extends": ["house.yaml"],
    "params": [{"p": "Other"}],
    "colors": [{"tint": "blue"}],
    "each": [[1, 2]],
    "data": ["values.txt", "links.txt", "other.nwk", "other.svg", "other.csv"],
    "path": ["series.txt"],
    "image": ["other.svg"],
    "karyotype": ["bands.txt"],
    "rows": [[{"chrom": "a", "start": start, "value": 1}] for start in (1, 2)],
    "columns": [{"chrom": 1, "start": 3, "value": 4}],
    "delimiter": ["tab", "whitespace"],
    "encoding": ["cp1251", "latin-1"],
    "grid": [{"r0": 0.2, "r1": 0.9}],
    "sheet": [2],
    "tracks": [[{"type": "tile", "data": "values.txt"}], "track1"],
    "links": [[{"data": "links.txt"}]],
    "nested": [{"ideograms": {}}],
    "figure": [{"title": "T"}],
    "ideograms": [{"show": "a"}],
    "rules": [[{"set": {"opacity": 0.3}}]],
    "set": [{"color": "blue"}],
    "transform": [[{"filter": "start > 20"}], [{"filter": "1 > 2"}]],
    "sort": ["start", "-start"],
    "compute": [{"value": "start"}, {"value": "end"}],
    "row_options": [{"color": False}],
    "zoom": [[{"region": "a:1-9", "scale": 9}]],
    "groups": [[{"name": name, "karyotype": "bands.txt"}] for name in "GH"],
    "sectors": ["a", "A", *([{"name": "a", "length": length}] for length in (5, 9))],
    "members": ["a", "b"],
    "aliases": [{"a": "chra"}, {"b": "c"}, {"c": ["a"]}],
    "cells": [{"a": {"border": True}}, {"A": {"border": True}}],
    "clades": [{"X": ["A", "B"]}],
    "shapes": [[{"type": "rect"}]],
    "share_scale": ["track1"],
    "view": [[0, 1, 0, 1]],
    "format": ["bed", "circos-data", "gff3", "%.1f", "{:.1f}"],
    "chrom": ["a"],
    "table": ["traits.csv", "by-name.csv"],
    "join": ["by-name-too.csv", "by-name-also.csv", "two-keys.csv"],
    "locate": ["name", "'BRAF'"],
    "in": ["places.bed"],
    "lead": [9, 60],
    "split": ["name", "kind"],
    "separator": ["e"],
    "aggregate": [{"value": "count()"}, {"value": "max(end)"}],
    "by": ["name", "kind", ["chrom", "kind"]],
    "motif": ["GGG", "ACC"],
    "root": ["midpoint"],
    "window": [60],
    "annotations": [[{"text": "T", "at": "top-left"}]],
    "panels": [[{}, {}]],
}


def write_working_files(folder):
    write_files(folder)
    for file, content in FILES.items():
        (folder / file).write_text(content, encoding="utf-8")
    (folder / "latin.txt").write_bytes("a 1 2 café\n".encode("latin-1"))
    (folder / "other.nwk").write_text("(A,B,C,D,E);")
    (folder / "other.svg").write_text((folder / "picture.svg").read_text().replace("teal", "red"))
    (folder / "other.csv").write_text(FILES["shapes.csv"].replace("20", "21"))
    (folder / "book.xlsx").write_bytes(workbook(one=[["a", 1, 2, 3]], two=[["a", 5, 6, 7]]))


def candidates(schema, key=""):
    yield from BY_KEY.get(key, ())
    for branch in WALKER.branches(schema):
        kind = branch.get("type", "string")
        if "enum" in branch or kind == "boolean":
            yield from branch.get("enum", (True, False))
        elif kind in ("number", "integer"):
            yield from (0.3, 2, 1, 20, 70, 200, 0.05, -1)
        elif kind == "array":
            items = list(candidates(branch.get("items", {})))
            yield from ([item] * branch.get("minItems", 1) for item in items[:4])
            yield items[:2]
        elif kind == "object":
            others = branch.get("additionalProperties")
            yield from ({"a": item} for item in list(candidates(others))[:2]) if others else [{}]
        else:
            yield from BY_FORMAT.get(branch.get("format"), ("x", "y"))
