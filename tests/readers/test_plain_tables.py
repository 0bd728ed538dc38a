"""Tables with headers, matrices, workbooks, Parquet and frames."""

import io

import polars as pl
import pytest

from circspec.diagnostics import CircspecError, Log
from circspec.formats import read_frame
from circspec.formats.table import LINE, VALUES, Request, Sequence
from tests.readers.text_support import LINK, PLACE, sample, workbook

ROWS = [("cA", 1000, 1000000, "my gene", 1.5), ("cB", 5, 10, "b", 1234.25)]
SAVED = {
    "csv": "chrom,start,end,name,value\ncA,1000,1000000,my gene,1.5\ncB,5,10,b,1234.25\n",
    "R table": '"chr" "start" "end" "name" "value"\n"1" "cA" 1000 1e+06 "my gene" 1.5\n"2" "cB" 5 10 "b" 1234.25\n',
    "R csv2": '"";"chr";"start";"end";"gene";"x1"\n"1";"cA";1000;1e+06;"my gene";1,5\n"2";"cB";5;10;"b";1234,25\n',
    "pandas": ",CHROM,START,END,label,gc\n0,cA,1000.0,1000000.0,my gene,1.5\n1,cB,5.0,10.0,b,1234.25\n",
    "thousands": 'chr,start,end,name,value\ncA,"1,000","1,000,000",my gene,1.5\ncB,5,10,b,"1,234.25"\n',
    "German": "chr;start;end;name;value\ncA;1.000;1.000.000;my gene;1,5\ncB;5;10;b;1.234,25\n",
    "French": "chr\tstart\tend\tname\tvalue\ncA\t1 000\t1\u202f000\u202f000\tmy gene\t1,5\ncB\t5\t10\tb\t1 234,25\n",
    "title": "Table 2. Made-up, 2 rows,,,,\n,,,,\nchr,start,end,name,value,\ncA,1000,1Mb,my gene,1.5,\n,,,,\n"
    "cB,5,10,b,1234.25,",
    "sep line": "sep=|\nchr|start|end|name|value\ncA|1000|1000000|my gene|1.5\ncB|5|10|b|1234.25\n",
    "padded": 'chr , start , end , name , value\ncA , 1000 , 1000000 , "my gene" , 1.5\n cB , 5 , 10 , b , 1234.25\n',
    "wrapped": 'chr,start,end,name,value\ncA,1000,1000000,"my\ngene",1.5\ncB,5,10,b,1234.25\n',
    "joined": "chr,start,end,name,y\ncA,1000,1000000,my gene,1.5\nchr,start,end,name,y\ncB,5,10,b,1234.25\n",
    "mixed": "chr\tstart\tend\tname\tvalue\ncA\t1000\t1000000\tmy gene\t1.5\ncB  5 10\tb 1234.25\n",
    "reordered": "#Gene\tDepth\tStop\tBegin\tContig\nmy gene\t1.5\t1000000\t1000\tcA\nb\t1234.25\t10\t5\tcB\n",
    "margin": ",,chr,start,end,name,value\n,,cA,1000,1000000,my gene,1.5\n,,cB,5,10,b,1234.25\n",
    "locus": "Region\tSymbol\tgc\ncA:1,000-1,000,000\tmy gene\t1.5\ncB:5-10\tb\t1234.25\n",
    "workbook": workbook(empty=[], data=[["Made up"], [], [None, *PLACE, "name", "gc"], *[[None, *r] for r in ROWS]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_tables_as_people_save_them(reader, form):
    assert reader.rows(SAVED[form], *PLACE, "name", "value", shape="intervals", fourth="value") == ROWS
    assert not [each for each in reader.log.diagnostics if each.severity == "warning"]


def test_line_numbers_survive_wrapped_cells_and_titles(reader):
    assert reader(SAVED["wrapped"]).rows[LINE].to_list() == [2, 4]
    assert reader(SAVED["workbook"]).rows[LINE].to_list() == [4, 5]


def test_an_ambiguous_number_names_the_key_that_settles_it(reader):
    content = "chr\tstart\tend\tvalue\ncA\t1\t2\t1,234\n"
    assert "`decimal`" in reader.error(content, fourth="value").hint
    assert [reader.rows(content, "value", decimal=mark) for mark in ".,"] == [[(1234,)], [(1.234,)]]
    assert "`decimal`" in reader.error("chr;start;end\ncA;1.000;2.500\n").hint
    assert "`decimal`" in reader.error("chr;pos;value\ncA;1;2.500\n", fourth="value").hint


def test_a_faulty_first_row_is_not_taken_for_a_header(reader):
    for first in ("cA\tabc\t20\t1", "cA\tabc\tdef\t1", "cA", "cA\t10"):
        assert reader.error(f"{first}\ncA\t10\t20\t1\ncA\t30\t40\t1\ncA\t50\t60\t1\n").place.line == 1


def test_rows_with_too_many_or_too_few_cells(reader):
    assert reader.error("chr,start,end\ncA,1,000,2,000\n").place.line == 2
    assert reader.error("chr start end a b\ncA 1 2 3 4\ncA 1 2 4\n").place.line == 3


def test_a_row_that_starts_with_a_colour_is_not_a_comment(reader):
    assert reader.rows("color,chr,pos\n#ff0000,cA,5\n# a remark\n#N/A,cB,6\n") == [("cA", 5, 5), ("cB", 6, 6)]


def test_totals_are_left_out_aloud(reader):
    table = reader("chr,length\ncA,5\ncB,4\nTotal,9\n", shape="sectors")
    assert (len(table.sequences), table.skipped, reader.codes) == (2, {"total_row": 1}, ["total_left_out"])
    assert reader(",a,b,Total\na,1,2,3\nb,3,4,7\nTotal,4,6,10\n", shape="flows").rows["value"].sum() == 10


def test_accents_match_however_they_are_stored(reader):
    assert reader.rows("chr,pos\ncaf\u00e9\u00a0x,1\ncafe\u0301 x,2\n", "chrom") == [("café x",)] * 2


def test_one_position_column(reader):
    content = "contig\tposition\tdepth\ncA\t11\t3\n"
    assert reader.rows(content, *PLACE, "depth") == [("cA", 11, 11, 3)]
    assert reader.rows(content, one_based=True) == [("cA", 10, 11)]


def test_columns_by_name_and_number(reader):
    assert reader.rows("g1 cA 5 9\n", *PLACE, "name", columns={"name": 1, "chrom": 2, "start": 3, "end": 4}) == [
        ("cA", 5, 9, "g1")
    ]
    assert reader.rows("cA 5 9\n", *PLACE, "value", columns={"chrom": 1, "start": 2, "value": 3}) == [("cA", 5, 5, 9)]
    assert reader.rows("cA 5 9 1 2\n", "value", "column4", columns={"value": 5}) == [(2, 1)]
    own = "where,at,a,b\ncA,5,1,2\n"
    assert reader.rows(own, *PLACE, "value", "b", columns={"chrom": "WHERE", "start": "at", "value": "b"}) == [
        ("cA", 5, 5, 2, 2)
    ]
    assert "1 to 4" in reader.error(own, columns={"chrom": 9}).hint


def test_unknown_headers(reader):
    assert (reader.rows("Ort,Anfang,Schluss\ncA,5,9\n"), reader.codes) == ([("cA", 5, 9)], ["guessed_columns"])
    assert "`columns" in reader.error("what,which,much\nx,y,9\n", shape="intervals").hint


def test_header_and_delimiter_keys(reader):
    assert reader.rows("0,1,2\ncA,5,9\n", header=True, shape="intervals") == [("cA", 5, 9)]
    assert reader.error("chr,start,end\ncA,5,9\n", header=False).place.line == 1
    assert reader.rows("cA:5:9\n", delimiter=":") == [("cA", 5, 9)]
    assert reader.error("cA 5 9\n", delimiter="::").code == "bad_option"


def test_own_columns_are_typed_and_kept_apart(reader):
    content = 'chr,start,end,strand,_line,n,n,code,options,2020\ncA,5,9,-1,a,1,2.5,007,"color=(1,2,3)",4\n'
    names = ("strand", "line", "n", "n_2", "code", "_option_color", "2020", LINE)
    assert reader.rows(content, *names) == [("-", "a", 1, 2.5, "007", "1,2,3", 4, 2)]


def test_a_typo_in_the_only_numeric_column_is_an_error(reader):
    assert reader.error("chr,pos,gc\ncA,1,0.5\ncA,2,0.5\ncA,3,O.5\n", fourth="value").place.line == 4


@pytest.mark.parametrize(
    "header",
    [
        "chrom1,start1,end1,chrom2,start2,end2",
        "chr,start,end,chr,start,end",
        "Chr_A,Start_A,End_A,Chr_B,Start_B,End_B",
        "source_chr,source_start,source_end,target_chr,target_start,target_end",
    ],
)
def test_link_headers(reader, header):
    assert reader.rows(f"{header}\ncA,1,2,cB,4,3\n", *LINK, shape="links") == [("cA", 1, 2, "cB", 4, 3)]


def test_a_table_of_lengths(reader):
    table = reader("Name,Length,Label,Color,Circular\n01,500,One,red,yes\n", shape="sectors")
    assert table.sequences == (Sequence("01", 500, label="One", color="red", circular=True),)


def test_rows_that_name_whole_sectors(reader):
    rows = reader("leaf\tx\thost\nt1\t0.5\tcat\n", shape="intervals", whole_sectors=True).rows
    assert (rows["chrom"][0], rows["x"][0], "start" in rows.columns) == ("t1", 0.5, False)
    assert reader.rows("species,host\nt1,cat\nt2,dog\n", "host", whole_sectors=True) == [("cat",), ("dog",)]


def flows(table):
    return [each.name for each in table.sequences], table.rows.select("chrom", "chrom2", "value").rows()


def test_flows_from_a_matrix_and_from_a_table():
    names, cells = flows(sample("matrix.tsv", shape="flows"))
    assert names == ["north", "west", "south", "east"]
    assert cells[1:5] == [("north", "south", 5), ("north", "east", 2), ("west", "north", 1), ("west", "south", None)]
    assert flows(sample("flows.csv", shape="flows"))[1][1] == ("south", "east", 2.5)
    assert sample("matrix.tsv").rows.height == 2


@pytest.mark.parametrize(
    "content",
    [
        ",1,2\n1,0,5\n2,3,0\n",
        "data 1 2\n1 0 5\n2 3 0\n",
        '"1" "2"\n"1" 0 5\n"2" 3 0\n',
        "0 5\n3 0\n",
        "1 1 0\n1 2 5\n2 1 3\n2 2 0\n",
        "a,b,value\n1,1,0\n1,2,5\n2,1,3\n2,2,0\n",
    ],
)
def test_flows_between_numbered_sectors(reader, content):
    cells = [("1", "1", 0), ("1", "2", 5), ("2", "1", 3), ("2", "2", 0)]
    assert flows(reader(content, shape="flows")) == (["1", "2"], cells)


def test_other_forms_of_flows(reader):
    assert flows(reader("a,b\n0,5\n3,0\n", shape="flows"))[1][1] == ("a", "b", 5)
    assert flows(reader("x y\nx z\n", shape="flows")) == (["x", "y", "z"], [("x", "y", 1), ("x", "z", 1)])
    assert flows(reader('"","Var1","Var2","Freq"\n"1","x","y",4\n"2","z","y",1\n', shape="flows"))[1][0] == (
        "x",
        "y",
        4,
    )
    assert flows(sample("links.txt", shape="flows"))[1] == [("cA", "cB", 1), ("cA", "cA", 1)]
    assert flows(reader("a,7,2\nb,4,5\n", shape="flows"))[1][1] == ("a", "b", 2)
    assert flows(reader("Land,2019,2020\na,7,2\nb,4,5\n", shape="flows"))[1][1] == ("a", "2020", 2)
    assert reader.error(",a,b\na,1,2\nb,3,x\n", shape="flows").place.line == 3


def test_sheets(reader):
    book = workbook(first=[["cA", 1, 2]], second=[["chr", "-", 7, "seven", 0, 50, "red"]])
    assert reader.rows(book) == [("cA", 1, 2)]
    assert reader.rows(book, sheet="Second") == reader.rows(book, sheet=2) == [("7", 0, 50)]
    assert "second" in reader.error(book, sheet="secnd").hint
    assert reader.error(book[:-40]).code == "damaged_file"
    assert "`sheet`" in reader.error("cA 1 2\n", sheet=1).message


def test_parquet(reader):
    stored = io.BytesIO()
    pl.DataFrame({"CHR": [1], "BP": [11], "P": [0.01], "kept": [True]}).write_parquet(stored)
    assert reader.rows(stored.getvalue(), *PLACE, "value", "kept") == [("1", 10, 11, 2, True)]
    assert reader.error(stored.getvalue()[:-9]).code == "damaged_file"
    assert "`delimiter`" in reader.error(stored.getvalue(), delimiter=",").message


def test_frames():
    def read(**columns):
        return read_frame(pl.DataFrame(columns), "plot.yaml", Request("intervals", "value"), Log()).rows

    rows = read(chrom=[1.0], start=[0.5], end=[2], value=[[1, 2]], _line=[7], _option_color=["red"])
    assert rows.select(*PLACE, "value", VALUES, LINE, "_option_color").rows() == [("1", 0.5, 2, 3, [1, 2], 7, "red")]
    with pytest.raises(CircspecError, match=r"plot\.yaml:8:1.*'x'"):
        read(chrom=["a", "a"], pos=[1, 2], value=["1", "x"], _line=[7, 8])
    with pytest.raises(CircspecError, match="row 2: expected a position"):
        read(chrom=["a", "a"], start=["1", "x"])
