"""Finds how many of a layer's rows Circos reads before it reaches `record_limit`."""

import polars as pl

from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.genome.selection import Span


def rows_within_limit(rows: pl.DataFrame, limit: float, in_two_lines: bool, context: ImportContext) -> float:
    """Returns the number of rows to keep, of those on the chromosomes that are shown.

    Circos counts the lines that lie on an ideogram. That includes the first line of a link whose second end is hidden.
    """
    spans: dict[str, list[Span]] = {}
    for each in context.ideograms:
        spans.setdefault(each.name, []).append((each.start, each.end))
    ends = ("", "2") if "chrom2" in rows.columns else ("",)
    columns = [name + end for end in ends for name in ("chrom", "start", "end")]
    counted = kept = 0
    for row in rows.select(columns).iter_rows() if set(columns) <= set(rows.columns) else ():
        places = [row[at : at + 3] for at in range(0, len(row), 3)]
        is_shown = all(name in spans for name, _, _ in places)
        lies = [any(low <= end and start <= high for low, high in spans.get(name, ())) for name, start, end in places]
        counted += lies[0] + all(lies) if in_two_lines else is_shown and any(lies)
        if counted >= limit:
            # The link that the last line belongs to is dropped.
            return kept if in_two_lines else kept + 1
        kept += is_shown
    return max(kept, (limit - 1) // 2 if in_two_lines else limit)
