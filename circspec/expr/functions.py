"""The fixed list of functions that expressions may call."""

from collections.abc import Callable

import polars as pl
from msgspec import Struct

from circspec.diagnostics import BadValueError
from circspec.expr.terms import Term, common_kind, number, text, truth

MANY = 99


class Function(Struct, frozen=True):
    usage: str
    summary: str
    fewest: int
    most: int
    apply: Callable[..., Term] | None  # None for those that need the table, which the compiler handles


def _inline_sequence(term: Term, low: float, high: float) -> float:
    if term.kind != "number" or term.constant is None or not low <= term.constant <= high:
        raise BadValueError(f"{term.source} cannot stand here", f"write a number from {low} to {high}")
    return term.constant


def checked_pattern(pattern: object) -> str:
    if not isinstance(pattern, str):
        raise BadValueError("a pattern must be text in quotes", 'write it as matches(name, "^HOX")')
    try:
        pl.select(pl.lit("").str.contains(pattern))
    except pl.exceptions.PolarsError as fault:
        reasons = [line.removeprefix("error: ") for line in str(fault).splitlines() if line.startswith("error: ")]
        message = f"'{pattern}' is not a regular expression" + "".join(f": {reason}" for reason in reasons[:1])
        raise BadValueError(message, "escape special characters with \\; look-around is not supported") from None
    return pattern


def _replace(subject: Term, pattern: Term, new: Term) -> Term:
    if not isinstance(new.constant, str):
        raise BadValueError("a replacement must be text in quotes", 'write it as replace(name, "_.*", "")')
    return text(subject.text().str.replace_all(checked_pattern(pattern.constant), new.constant))


def _extract(subject: Term, pattern: Term, group: Term | None = None) -> Term:
    regex = checked_pattern(pattern.constant)
    if group:
        return text(subject.text().str.extract(regex, int(_inline_sequence(group, 0, 99))))
    return text(pl.coalesce(subject.text().str.extract(regex, 1), subject.text().str.extract(regex, 0)))


def _remap(x: Term, low: Term, high: Term, new_low: Term, new_high: Term) -> Term:
    share = ((x.number() - low.number()) / (high.number() - low.number())).clip(0, 1)
    return number(new_low.number() + share * (new_high.number() - new_low.number()))


def _round(x: Term, digits: Term | None = None) -> Term:
    return number(x.number().round(int(_inline_sequence(digits, 0, 15)) if digits else 0, "half_away_from_zero"))


def _fixed(x: Term, digits: Term) -> Term:
    places = int(_inline_sequence(digits, 0, 9))
    return text(_round(x, digits).expr.cast(pl.Decimal(38, places), strict=False).cast(pl.String))


def _log(x: Term, base: Term | None = None) -> Term:
    return number(x.number().log() / base.number().log() if base else x.number().log())


def _extreme(across: Callable[..., pl.Expr], down: Callable[[pl.Expr], pl.Expr]) -> Callable[..., Term]:
    return lambda *xs: number(across(x.number() for x in xs) if len(xs) > 1 else down(xs[0].number()))


def _first_present(*terms: Term) -> Term:
    kind = common_kind(*terms)
    return Term(pl.coalesce(term.as_kind(kind) for term in terms), kind)


def _to_number(x: Term) -> Term:
    return number(x.text().str.strip_chars().cast(pl.Float64, strict=False) if x.kind == "text" else x.number())


def _rgb(*channels: Term) -> Term:
    whole = [Term(channel.number().clip(0, 255).round(), "number").text() for channel in channels[:3]]
    return text(pl.concat_str(*whole, *(alpha.text() for alpha in channels[3:]), separator=","))


def _substring(whole: Term, start: Term, length: Term | None = None) -> Term:
    count = None if length is None else length.number().clip(0, 1e9).cast(pl.Int64)
    return text(whole.text().str.slice(start.number().clip(-1e9, 1e9).cast(pl.Int64), count))


def _pick(index: Term, *choices: Term) -> Term:
    kind, at = common_kind(*choices), index.number().floor().clip(0, len(choices) - 1)
    return Term(pl.coalesce(pl.when(at == place).then(each.as_kind(kind)) for place, each in enumerate(choices)), kind)


def _row() -> pl.Expr:
    return pl.int_range(pl.len(), dtype=pl.Int64)


def _random() -> Term:
    """A fixed scramble of the row's number, so that every build draws the same."""
    mixed = _row() + 1
    for factor in (1_103_515_245, 1_664_525, 69_069):
        mixed = (mixed * mixed % 2_147_483_647 + mixed) % 2_147_483_647 * factor % 2_147_483_647
    return Term(mixed / 2_147_483_647, "number")


def _unary(name: str, summary: str, operation: Callable[[pl.Expr], pl.Expr], keeps_finite: bool = False) -> Function:
    def apply(x: Term) -> Term:
        result = operation(x.number()).cast(pl.Float64)
        # The check for infinity repeats its operand, so it is not made twice.
        return Term(result, "number", finite=True) if keeps_finite and x.finite else number(result)

    return Function(f"{name}(x)", summary, 1, 1, apply)


def _text_test(name: str, summary: str, test: Callable[[pl.Expr, pl.Expr], pl.Expr]) -> Function:
    return Function(f"{name}(text, part)", summary, 2, 2, lambda whole, part: truth(test(whole.text(), part.text())))


_EXTREME = "of several values in a row, or of one column over the layer"
_ALL = (
    _unary("abs", "Absolute value", pl.Expr.abs, keeps_finite=True),
    _unary("sign", "-1, 0 or 1", pl.Expr.sign, keeps_finite=True),
    _unary("sqrt", "Square root", pl.Expr.sqrt),
    _unary("exp", "e to the power x", pl.Expr.exp),
    Function("log(x, base=e)", "Logarithm", 1, 2, _log),
    _unary("log2", "Logarithm to base 2", lambda x: x.log(2)),
    _unary("log10", "Logarithm to base 10", pl.Expr.log10),
    _unary("sin", "Sine, of radians", pl.Expr.sin),
    _unary("cos", "Cosine, of radians", pl.Expr.cos),
    _unary("floor", "Rounded down", pl.Expr.floor, keeps_finite=True),
    _unary("ceil", "Rounded up", pl.Expr.ceil, keeps_finite=True),
    _unary("int", "Rounded towards zero", pl.Expr.truncate, keeps_finite=True),
    Function("round(x, digits=0)", "Rounded", 1, 2, _round),
    Function(
        "clamp(x, low, high)",
        "x, kept within bounds",
        3,
        3,
        lambda x, low, high: number(
            pl.when(x.number() < low.number())
            .then(low.number())
            .when(x.number() > high.number())
            .then(high.number())
            .otherwise(x.number())
        ),
    ),
    Function("remap(x, low, high, new_low, new_high)", "x, moved from one range to another and clamped", 5, 5, _remap),
    Function("min(x, ...)", f"The lowest {_EXTREME}", 1, MANY, _extreme(pl.min_horizontal, pl.Expr.min)),
    Function("max(x, ...)", f"The highest {_EXTREME}", 1, MANY, _extreme(pl.max_horizontal, pl.Expr.max)),
    Function("mean(x, ...)", f"The mean {_EXTREME}", 1, MANY, _extreme(pl.mean_horizontal, pl.Expr.mean)),
    Function("sum(x, ...)", f"The sum {_EXTREME}", 1, MANY, _extreme(pl.sum_horizontal, pl.Expr.sum)),
    _unary("median", "The median over the layer", pl.Expr.median),
    _unary("std", "The sample standard deviation over the layer", pl.Expr.std),
    _unary("rank", "1 for the layer's lowest value, 2 for the next, and so on", lambda x: x.rank("min")),
    Function(
        "quantile(x, q)",
        "The q-quantile over the layer, interpolated",
        2,
        2,
        lambda x, q: number(x.number().quantile(_inline_sequence(q, 0, 1), "linear")),
    ),
    Function("row()", "0 for the layer's first row, 1 for the next, and so on", 0, 0, lambda: Term(_row(), "number")),
    Function("previous(x)", "x in the row before", 1, 1, lambda x: Term(x.expr.shift(1), x.kind)),
    Function("next(x)", "x in the row after", 1, 1, lambda x: Term(x.expr.shift(-1), x.kind)),
    Function("random()", "From 0 to 1; the same for a row in every build", 0, 0, _random),
    Function("pick(index, x, ...)", "The choice at this index, from 0; past an end, that end", 2, 1000, _pick),
    Function("is_missing(x)", "Whether x has no value", 1, 1, lambda x: truth(x.expr.is_null())),
    Function("coalesce(x, ...)", "The first that is not missing", 2, MANY, _first_present),
    Function(
        "matches(text, pattern)",
        "Whether a regular expression is found",
        2,
        2,
        lambda whole, pattern: truth(whole.text().str.contains(checked_pattern(pattern.constant))),
    ),
    Function("replace(text, pattern, new)", "Every match replaced; `$1` is the first group", 3, 3, _replace),
    Function(
        "extract(text, pattern, group=1)", "A group of the first match, or the match if it has none", 2, 3, _extract
    ),
    _text_test("startswith", "Whether text starts so", lambda whole, part: whole.str.starts_with(part)),
    _text_test("endswith", "Whether text ends so", lambda whole, part: whole.str.ends_with(part)),
    Function("lower(text)", "In lower case", 1, 1, lambda x: text(x.text().str.to_lowercase())),
    Function("upper(text)", "In upper case", 1, 1, lambda x: text(x.text().str.to_uppercase())),
    Function("substring(text, start, length=all)", "A part; `start` counts from 0, or back from -1", 2, 3, _substring),
    Function(
        "zero_pad(x, width)",
        "As text, with zeros before it up to this width",
        2,
        2,
        lambda x, width: text(x.text().str.zfill(int(_inline_sequence(width, 0, 99)))),
    ),
    Function("len(text)", "The number of characters", 1, 1, lambda x: Term(x.text().str.len_chars(), "number")),
    Function("text(x)", "As text", 1, 1, lambda x: text(x.text())),
    Function("number(text)", "As a number; missing where it is none", 1, 1, _to_number),
    Function("fixed(x, digits)", "As text with this many decimals", 2, 2, _fixed),
    Function("rgb(r, g, b, opacity=1)", "A colour, from channels of 0 to 255", 3, 4, _rgb),
    Function(
        'overlaps("chr1:1Mb-2Mb")', "Whether the row, or either end of a link, is in a region or sector", 1, 1, None
    ),
    Function('col("odd name")', "The column with this name", 1, 1, None),
)
FUNCTIONS = {function.usage.partition("(")[0]: function for function in _ALL}
