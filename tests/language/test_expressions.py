import polars as pl
import pytest

from circspec.data.ledger import evaluate
from circspec.diagnostics import BadValueError
from circspec.expr import Scope, compile_column, compile_expression
from circspec.expr.functions import FUNCTIONS

ROWS = pl.DataFrame(
    {
        "chrom": ["a", "a", "b"],
        "start": [0, 1_500_000, 10],
        "end": [10, 2_500_000, 10],
        "value": [1.0, -4.0, None],
        "name": ["HOXA1", "tp53", None],
        "log2.ratio": [0.5, 1.5, 2.5],
        "odd name": ["7", "x", "9"],
    }
)
CASES = {
    "value * 2 + 1": [3, -7, None],
    "-value ** 2": [-1, -16, None],
    "7 // 2 + 7 % 2": [4, 4, 4],
    "1 / (value - 1)": [None, -0.2, None],
    "end - start >= 1Mb": [False, True, False],
    "start == 1.5Mb or end < 0.011kb": [True, True, True],
    "0 < value < 2": [True, False, False],
    "not value > 0": [False, True, True],
    "value != 1": [False, True, True],
    "value == null": [False, False, True],
    'name in ["tp53", "x"]': [False, True, False],
    "value not in [1, 2]": [False, True, True],
    '"OX" in name': [True, False, False],
    '"up" if value > 0 else "down"': ["up", "down", "down"],
    'name + ":" + start': ["HOXA1:0", "tp53:1500000", ":10"],
    '"10kb" == "10kb"': [True] * 3,
    "log2.ratio": [0.5, 1.5, 2.5],
    'number(col("odd name"))': [7, None, 9],
    "abs(value) + sign(value)": [2, 3, None],
    "sqrt(value)": [1, None, None],
    "log10(end) + log2(8) + log(exp(1)) + log(9, 3) > 6.99": [True] * 3,
    "floor(log2.ratio) + ceil(log2.ratio) + int(-log2.ratio)": [1, 2, 3],
    "round(log2.ratio) + round(0.126, 2) > 1.129": [True] * 3,
    "clamp(value, 0, 0.5)": [0.5, 0, None],
    "remap(log2.ratio, 1, 2, 10, 20)": [10, 15, 20],
    "min(value, 0) + max(value)": [1, -3, 1],
    "value > mean(value)": [True, False, False],
    "sum(value) + median(log2.ratio) + std(log2.ratio)": [-0.5] * 3,
    "quantile(log2.ratio, 0.75)": [2, 2, 2],
    "sin(0) + cos(0) + row()": [1, 2, 3],
    "previous(start) + next(start)": [None, 10, None],
    "0 <= random() < 1 and random() != previous(random())": [True] * 3,
    'pick(value, "a", "b", "c")': ["b", "a", None],
    "substring(name, 1, 2) + substring(name, -1)": ["OX1", "p53", ""],
    "zero_pad(start, 3)": ["000", "1500000", "010"],
    "rank(value)": [2, 1, None],
    "is_missing(value)": [False, False, True],
    "coalesce(name, chrom)": ["HOXA1", "tp53", "b"],
    r'matches(name, "^HOX\w\d")': [True, False, False],
    'replace(name, "([0-9]+)", "-$1")': ["HOXA-1", "tp-53", None],
    'extract(name, "[0-9]+")': ["1", "53", None],
    'startswith(upper(name), "TP") or endswith(lower(name), "a1")': [True, True, False],
    "len(text(start))": [1, 7, 2],
    "count() - count(value)": [1, 1, 1],
    "fixed(value, 2)": ["1.00", "-4.00", None],
    "rgb(255, 0, log2.ratio * 2)": ["255,0,1", "255,0,3", "255,0,5"],
    'overlaps("a:1Mb-2Mb")': [False, True, False],
    'overlaps("b:10-20") or overlaps("a:10-20")': [False, False, True],
}


@pytest.mark.parametrize(("source", "expected"), CASES.items())
def test_an_expression_gives_a_value_for_each_row(source, expected):
    assert evaluate(ROWS, compile_expression(source, Scope(ROWS.schema, {})).expr).to_list() == expected


def test_every_function_has_a_case():
    assert [name for name in FUNCTIONS if not any(f"{name}(" in source for source in CASES)] == []


def test_a_column_name_wins_over_an_expression():
    assert compile_column("odd name", Scope(ROWS.schema, {})).column == "odd name"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ('__import__("os")', "unknown function"),
        ("name.lower()", "cannot call methods"),
        ("(lambda: 1)", "cannot contain"),
        ("[x for x in name]", "cannot contain"),
        ("name[0]", "cannot contain"),
        ("value.__class__", "no column"),
        ("value > 1 && value < 2", "and, or, not"),
        ("(value > 1) & (value < 2)", "write 'and'"),
        ("name > 2", "number(name)"),
        ("chrom == chr1", 'write "chr1"'),
        ("abs(1, 2)", "abs(x)"),
        ('matches(name, "(")', "not a valid regular expression"),
        ("value # note", "cannot read"),
        ("-" * 500 + "1", "deeper"),
    ],
)
def test_a_misuse_is_refused_with_its_remedy(source, words):
    with pytest.raises(BadValueError) as caught:
        compile_expression(source, Scope(ROWS.schema, {}))
    assert words in f"{caught.value} {caught.value.hint}"


def test_sector_names_in_expressions_go_through_aliases(draw):
    built = draw(
        """
        ideograms: {genome: hg38}
        tracks:
          - {type: tile, data: a.txt, filter: 'chrom == 1 or chrom in ["hs2"] or overlaps("NC_000003.12:0-1kb")'}
        """,
        a_txt="chr1 1 2\n2 1 2\nhs3 1 2\nchr4 1 2\n",
    )
    assert built.account() == (4, 3, {"filter": 1})
