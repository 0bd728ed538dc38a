import pytest

from circspec.tools.circos.perl import Evaluator, as_text
from circspec.tools.circos.remarks import UntranslatableError
from tests.support import colors

CONSTANTS = {
    "1 + 2 * 3 - -2 ** 2": "11",
    "2 ** 3 ** 2 / 4 % 100": "28",
    "1.5Mb - 2kb + 1_000": "1499000",
    '"3 apples" * 2 . "p"': "6p",
    'sprintf("%fr|%03d|%s|%.1f%%", 0.5, 7.9, "x", 2.25 + 1)': "0.500000r|007|x|3.2%",
    'join(",", map { sprintf("red_a%d", $_) } (reverse 1..3))': "red_a3,red_a2,red_a1",
    '(split(",", "a,b,c"))[1] . qw(x y z)[-1]': "bz",
    'lc "CHR" . uc(substr("hsx1", 2, 1))': "chrx",
    '1 > 2 ? "a" : 2 == 2.0 && "b" ne "c" ? "d" : "e"': "d",
    '0 || "" || "last"': "last",
    'not "hs1" =~ /^HS\\d$/i': "0",
    "remap_int(5, 0, 10, 1, 4) . remap_round(5, 0, 10, 1, 4) . remap(99, 0, 10, 1, 4)": "234",
    "scalar min(3, 2) + max 1, 5": "7",
    'my $x = "a_b_c"; ($x =~ s/_/ /gr) . $x': "a b ca_b_c",
    'my $x = "aXbXc"; $x =~ s/x/-/i; "<$x>"': "<a-bXc>",
    '"scaffold_12" =~ /_(\\d+)/ ? $1 : ""': "12",
    'replace("a_B_b", qr/b/, "$") x 2': "a_$_$a_$_$",
    "track_r1(2, 0.5, 0.1, 0.02)": "0.840000r",
    'my @m = "ab35" =~ /(?:a)[(b](\\d)(\\d)/; "$2" . $m[0] . $m[-1] . @m': "5352",
    'my ($x, $y, $z) = "7:8" =~ /(\\d):(\\d)/; $y . $x . ($z // 0)': "870",
    '("x12" =~ /(\\d+)/)[0] + ("x12" =~ /(\\d+)/) + int("x12" =~ /(\\d+)/)': "14",
    'join("-", "q" =~ /(\\d)/, "q" =~ /q/, "34" =~ /(.)(.)/)': "1-3-4",
    "my @a = qw(5 6 7); my $n = @a; $n . scalar(@a) . $a[@a - 1] . max(@a)": "3377",
    "scalar(split(/,/, 'a,b')) . scalar(map { ($_, $_) } 1..3)": "26",
    "scalar(average(1, 2, 6)) + sum(1, 2) + put_between(9, 0, 4) + nearest(5, 13)": "25",
    'is_in_list("b", qw(a b)) . extract_number("chr007x")': "17",
}


@pytest.mark.parametrize(("source", "expected"), CONSTANTS.items())
def test_constants_come_to_what_perl_gives(source, expected):
    assert as_text(Evaluator().run(source)) == expected


@pytest.mark.parametrize(
    "source",
    [
        'system("touch owned")',
        "`ls`",
        "$ENV{HOME}",
        "1 / 0",
        'my @all = "a1b2" =~ /(\\d)/g; $all[1]',
        "9 ** 9 ** 9",
        "(" * 500 + "1" + ")" * 500,
        "1+" * 20_000 + "1",
        "1..1e15",
        '"a" x 1e12',
        "map { map { map { 1..9 } 1..999 } 1..999 } 1..999",
        '"aaaa" =~ /(?=a)(a+)+b/',
    ],
    ids=lambda source: source[:20],
)
def test_other_perl_is_refused(source):
    with pytest.raises(UntranslatableError):
        Evaluator().run(source)


ROWS = "cA 0 9 1 id=x,n=3\ncA 100 299 -2 id=y\ncB 50 59 4 n=1\n"
LINKS = "cA 0 9 cB 0 9\ncB 90 10 cA 500 600\ncA 10 20 cA 700 710\n"


def picked(imported, block, condition, rows):
    rules = f"<rules> ; <rule> ; condition = {condition} ; color = pred ; </rule> ; </rules>"
    result = imported(
        f"<{block}s> ; <{block}> ; type = scatter ; file = a.txt ; {rules} ; </{block}> ; </{block}s>", a_txt=rows
    )
    assert result.warnings == []
    own = result.built.links().style.stroke if block == "link" else result.built.marks().style.fill
    return [at for at, color in enumerate(colors(own, 3)) if color == "#ff0000"]


@pytest.mark.parametrize(
    ("condition", "rows"),
    {
        "var(size) == 10 && var(value) > 2": [2],
        'var(id) eq "x" or var(chr) =~ /B$/': [0, 2],
        "var(n) < 2": [1, 2],
        "!defined(var(id)) || var(n|7) == 7": [1, 2],
        "on(cA, 50, 150)": [1],
        "within(c, 0, 200)": [0, 2],
        "var(value) < var(plot_avg) || var(prev_value) == -2": [1, 2],
        "var(i) % 2 == 0 and var(end) < chrlen(var(chr)) - 900": [0],
        "_VALUE_ > 0 ; condition = var(start) > 0": [2],
    }.items(),
)
def test_a_condition_picks_rows(imported, condition, rows):
    assert picked(imported, "plot", condition, ROWS) == rows


@pytest.mark.parametrize(
    ("condition", "rows"),
    {
        "between(cA, cb)": [0, 1],
        "fromto(cB,cA) || var(intrachr)": [1, 2],
        "from(cA) && to(c.)": [0, 2],
        "var(rev1) && var(inv) && var(start1) == 10": [1],
        "var(chr1) eq var(chr2) && abs(var(pos1) - var(pos2)) > 0.5kb": [2],
    }.items(),
)
def test_a_condition_picks_links(imported, condition, rows):
    assert picked(imported, "link", condition, LINKS) == rows
