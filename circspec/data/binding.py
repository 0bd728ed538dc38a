"""Binds rows to sequences by name, and keeps them within the ends of those sequences."""

import json
from functools import cache
from itertools import chain, islice
from typing import Any

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints
from circspec.common.columns import factorized, kept, with_columns
from circspec.data.assembly_checks import assembly_hint
from circspec.data.ledger import PART_OF_X, SEQ, SEQ2, TRIMMED, WHOLE, Ledger, ends_of, of_sequence
from circspec.diagnostics import Diagnostic, Log, Place, error, listing, suggest
from circspec.formats.table import LINE
from circspec.genome.assembly import Assembly
from circspec.genome.builtin import is_unplaced
from circspec.genome.matching import match_names
from circspec.genome.names import plain_name
from circspec.genome.sources import groups_of
from circspec.inputs.files import Input
from circspec.spec.option_types import number_text

UNKNOWN, UNPLACED = -1, -2
_GUESSES_LISTED = 5
# Sums of decimals miss their target by about this fraction: 0.1 + 0.2 is past 0.3.
_FLOAT_NOISE = 1e-14
_OVER_ORIGIN = (
    "an end is written backwards, and the path over the origin is shorter",
    "to invert a link this long, use its strand",
)


def bind(each: Input, assembly: Assembly, links: bool, log: Log | None = None, is_batch: bool = False) -> pl.DataFrame:
    """Adds each end's sequence index, and replaces `chrom` with the sequence's own name. `log` gets the guesses."""
    rows = each.table.rows
    groups = dict(zip(("", "2")[: 1 + links], groups_of(each, assembly), strict=False))
    factors = {end: factorized(rows[f"chrom{end}"]) for end in groups}
    resolved = {}
    for group in dict.fromkeys(groups.values()):
        # Both ends are matched together if they are on one genome.
        ends = {f"chrom{end}": factors[end][0] for end in groups if groups[end] == group}
        resolved[group] = _resolve(ends, group, assembly, each, log)
    for end, group in groups.items():
        chrom, (used, places) = rows[f"chrom{end}"], factors[end]
        indexes = {name: resolved[group][name] for name in used}
        if codes := [name for name in used if assembly.names.means_part_of_x(name)]:
            rows = with_columns(rows, chrom.set(~chrom.is_in(codes), None).alias(PART_OF_X + end))
        seq = pl.Series(SEQ + end, np.array([*indexes.values(), UNKNOWN], np.int32)[places])
        rows = with_columns(rows, seq)
        if any(index >= 0 and assembly.sequences[index].name != name for name, index in indexes.items()):
            spellings = pl.Series(chrom.name, [sequence.name for sequence in assembly.sequences], pl.String)
            rows = with_columns(rows, spellings.gather(seq.clip(0)).zip_with(seq >= 0, chrom))
    if rows.height and not is_batch and not any((rows[SEQ + end] >= 0).any() for end in groups):
        first = rows.row(0, named=True)
        names = listing(map(repr, rows["chrom"].unique(maintain_order=True)), 4)
        message = f"no row of this file is on any sector: it has {names}"
        raise error("unknown_sector", message, each.place(first.get(LINE)), _unknown_hint(first["chrom"], assembly))
    # A row, or an end of a link, that only names a sequence covers it.
    if "start" not in rows.columns:
        rows = rows.with_columns(pl.lit(True).alias(WHOLE))
    for end in (end for end in groups if f"start{end}" not in rows.columns):
        edges = {f"start{end}": assembly.starts, f"end{end}": assembly.ends}
        rows = rows.with_columns(of_sequence(positions, SEQ + end).alias(name) for name, positions in edges.items())
    return rows


def _resolve(
    used: dict[str, list[str]], group: str | None, assembly: Assembly, each: Input, log: Log | None
) -> dict[str, int]:
    """Returns the sequence of each name. `used` has the names in `chrom`, in `chrom2` or in both."""
    if group is not None and plain_name(group) not in assembly.names.groups:
        hint = (
            suggest(group, assembly.names.groups, "groups") if assembly.names.groups else "remove it, or add 'groups'"
        )
        raise each.node.error("unknown_group", f"no group is named '{group}'", hint)

    def first_place(name: str) -> Place:
        rows = each.table.rows.filter(pl.any_horizontal(pl.col(*used) == name))
        return each.place(rows.row(0, named=True).get(LINE))

    own_aliases = {sequence.name: sequence.aliases for sequence in each.table.sequences}
    matches = match_names(dict.fromkeys(chain(*used.values())), assembly.names, group, own_aliases)
    if log is not None and matches.guessed:
        guesses = {name: assembly.names.qualified(matches.found[name][0]) for name in matches.guessed}
        _note_guesses(guesses, first_place(matches.guessed[0]), log)
    indexes = {}
    for name, found in matches.found.items():
        if len({assembly.sequences[index].group for index in found}) > 1:
            message = f"'{name}' matches several sectors: {listing(map(assembly.names.qualified, found))}"
            ends = zip(
                ("group", "group2")[: 1 + ("chrom2" in each.table.rows.columns)], assembly.names.groups, strict=False
            )
            hint = f"specify the group in the layer's data: {{path: ..., {', '.join(map(': '.join, ends))}}}"
            raise error("ambiguous_sector", message, first_place(name), hint)
        built_in = not found and is_unplaced(name) and any(sequence.species for sequence in assembly.sequences[:200])
        indexes[name] = found[0] if len(found) == 1 else UNPLACED if built_in else UNKNOWN
    return indexes


def _note_guesses(sectors: dict[str, str], place: Place, log: Log) -> None:
    """`sectors` has the sector that each name was taken for."""
    aliases: dict[str, list[str]] = {}
    for name, sector in sectors.items():
        aliases.setdefault(sector, []).append(name)
    pairs = listing((f"'{name}' for {sector}" for name, sector in sectors.items()), _GUESSES_LISTED)
    key = json.dumps(dict(islice(aliases.items(), _GUESSES_LISTED)), ensure_ascii=False)
    rest = ", and likewise for the others" if len(aliases) > _GUESSES_LISTED else ""
    hint = f"to confirm this, set `aliases: {key}` in `ideograms`{rest}"
    message = f"names that are spelled unlike the sectors are matched: {pairs}"
    log.add(Diagnostic("note", "guessed_sector", message, place, hint, {"file": place.file}))


def _unknown_hint(name: str | None, assembly: Assembly) -> str:
    fits = [assembly.names.qualified(index) for index in assembly.names.find(name or "")]
    lead = f"it could be {' or '.join(fits[:4])}" if len(fits) > 1 else assembly.name_hint(name or "")
    return f"{lead}; 'aliases' in 'ideograms' adds other names"


def unwrap(rows: pl.DataFrame, assembly: Assembly, ledger: Ledger) -> pl.DataFrame:
    """On a circular sequence, reads 4800 to 150 as crossing the origin, and adds the circumference to its end."""
    for end in ends_of(rows):
        if assembly.circular.any() and (rows[f"start{end}"] > rows[f"end{end}"]).any():
            first, last = pl.col(f"start{end}"), pl.col(f"end{end}")
            length = of_sequence(assembly.lengths, SEQ + end)
            crosses = of_sequence(assembly.circular, SEQ + end) & (first - last >= length / 2)
            if SEQ2 in rows.columns:
                ledger.warn(
                    rows.filter(crosses), "over_origin", "taken over the origin", lambda _: _OVER_ORIGIN, "note"
                )
            rows = rows.with_columns(pl.when(crosses).then(last + length).otherwise(last).alias(f"end{end}"))
    return rows


def drop_unbound(rows: pl.DataFrame, assembly: Assembly, ledger: Ledger) -> pl.DataFrame:
    def explain(row: dict[str, Any]) -> tuple[str, str]:
        name = row["chrom"] if row[SEQ] == UNKNOWN else row["chrom2"]
        return f"no sector is named '{name}'", _unknown_hint(name, assembly)

    if not any((rows[SEQ + end] < 0).any() for end in ends_of(rows)):
        return rows
    seqs = [pl.col(SEQ + end) for end in ends_of(rows)]
    rows = ledger.drop(rows, pl.any_horizontal(seq == UNKNOWN for seq in seqs), "unknown_sector", explain)
    return ledger.drop(rows, pl.any_horizontal(seq == UNPLACED for seq in seqs), "unplaced_contig")


def drop_backwards(rows: pl.DataFrame, assembly: Assembly, ledger: Ledger) -> pl.DataFrame:
    def explain(row: dict[str, Any]) -> tuple[str, str]:
        reason = f"it starts at {number_text(row['start'])}, after its end at {number_text(row['end'])}"
        if assembly.circular[row[SEQ]]:
            return reason, "write the lower position first; to cross the origin, add the sector's length to the end"
        hint = "if it crosses the origin, set 'circular: true' in 'ideograms'; if not, write the lower position first"
        return f"{reason}, and {row['chrom']} is not circular", hint

    return ledger.drop(rows, rows["start"] > rows["end"], "start_after_end", explain)


def keep_within(rows: pl.DataFrame, assembly: Assembly, ledger: Ledger) -> pl.DataFrame:
    """Drops rows that lie entirely outside their sequence, and trims those that lie partly outside it."""
    positions = {f"{edge}{end}": SEQ + end for end in ends_of(rows) for edge in ("start", "end")}
    rows = with_columns(rows, *(rows[name].cast(pl.Float64) for name in positions))
    every_row = ledger.with_earlier(rows)
    if all(_lie_within(rows[name].to_numpy(), rows[seq].to_numpy(), assembly) for name, seq in positions.items()):
        return rows
    noise = float(max(assembly.ends.max(), -assembly.starts.min())) * _FLOAT_NOISE
    overrun, outside, trimmed = np.zeros(rows.height, bool), np.zeros(rows.height, bool), []
    for end in ends_of(rows):
        seq, edges = rows[SEQ + end].to_numpy(), [rows[f"{edge}{end}"] for edge in ("start", "end")]
        first, last = assembly.starts[seq], assembly.ends[seq]
        low, high = (extreme(*(edge.to_numpy() for edge in edges)) for extreme in (np.minimum, np.maximum))
        limit = np.where(assembly.circular[seq], np.maximum(low + last - first, last), last)
        over = (low < first - noise) | (high > limit + noise)
        overrun |= over
        outside |= (over & ((low >= last) | (high <= first))) | (low > last + noise)
        trimmed += [pl.Series(edge.name, np.clip(edge.to_numpy(), first, limit)) for edge in edges]
        lost = high - low - (np.clip(high, first, limit) - np.clip(low, first, limit))
        trimmed.append(pl.Series(TRIMMED + end, lost) + rows.get_column(TRIMMED + end, default=0))
    hint = cache(lambda: assembly_hint(every_row(), assembly))

    def explain(row: dict[str, Any]) -> tuple[str, str]:
        return _overrun_reason(row, assembly), hint()

    if (cut := overrun & ~outside).any():
        ledger.warn(kept(rows, cut), "trimmed", "trimmed", explain)
    # The warning quotes positions as the file has them.
    inside = ledger.drop(rows, pl.Series(outside), "out_of_range", explain)
    return with_columns(inside, *(edge.filter(~outside) if outside.any() else edge for edge in trimmed))


def _lie_within(positions: Floats, seq: Ints, assembly: Assembly) -> bool:
    past_start = positions.min(initial=np.inf) >= assembly.starts.max() or (positions >= assembly.starts[seq]).all()
    return bool(past_start and (positions <= assembly.ends[seq]).all())


def _overrun_reason(row: dict[str, Any], assembly: Assembly) -> str:
    reasons = []
    for end in ("", "2") if SEQ2 in row else ("",):
        sequence = assembly.sequences[row[SEQ + end]]
        low, high = sorted((row[f"start{end}"], row[f"end{end}"]))
        where = f"{sequence.name}:{number_text(low)}-{number_text(high)}"
        if high > sequence.end:
            reasons.append(f"{where} goes beyond the sector's end at {number_text(sequence.end)}")
        elif low < sequence.start:
            reasons.append(f"{where} starts before the sector does, at {number_text(sequence.start)}")
    return reasons[0]


def forwards(rows: pl.DataFrame) -> pl.DataFrame:
    """Returns the rows with `start` and `end` swapped where the start is higher."""
    backwards = pl.when(pl.col("start") > pl.col("end"))
    return rows.with_columns(
        start=backwards.then("end").otherwise("start"), end=backwards.then("start").otherwise("end")
    )
