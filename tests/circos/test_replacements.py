import pytest

from circspec.tools.circos.perl import Evaluator, as_text

PLOT = "<plots> ; <plot> ; type = text ; file = t.txt ; r0 = 0.4r ; r1 = 0.9r ; <rules> ; <rule> ; condition = 1 ; {}"
PLOT += " ; </rule> ; </rules> ; </plot> ; </plots>"
LABELS = "cA 10 20 g_12\n"


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (r"s/(\w)_(\d+)/$2_$1/", "12_g"),
        (r"s/(\w)_(\d+)/${2}0\1/", "120g"),
        (r"s/(\w)_/$1\.\$/", "g.$12"),
        (r"s/\d/$&x/g", "g_1x2x"),
    ],
)
def test_a_replacement_comes_to_what_perl_gives(edit, expected):
    assert as_text(Evaluator().run(f'my $x = "g_12"; $x =~ {edit}; $x')) == expected


def test_a_group_before_a_letter_survives_in_the_spec(imported):
    result = imported(PLOT.format(r"value = eval(var(value) =~ s/(\w)_(\d+)/$2_$1/r)"), t_txt=LABELS)
    assert not result.warnings
    assert result.built.texts("track-track1") == ["12_g"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('value = eval(sprintf("%.2g", var(start)))', "%g cannot be translated"),
        (r"value = eval(var(value) =~ s/(\w)/\U$1/r)", r"\U in a replacement"),
        ("color = red ; flow = continue if maybe", "this flow is not understood"),
        ("color = red ; flow = goto nowhere", "no rule has the tag nowhere"),
        ("color = red ; flow = restart", "a flow to an earlier rule"),
    ],
)
def test_what_is_not_translated_is_named(imported, line, said):
    assert any(said in message for _, message in imported(PLOT.format(line), t_txt=LABELS).warnings)
