"""Finds the ends of links that name two sectors and give no positions, as the edges of a network do."""

from circspec.diagnostics import Log
from circspec.formats.evidence.columns import Evidence
from circspec.formats.io.source import Source
from circspec.formats.table import Request
from circspec.formats.text import headers
from circspec.formats.text.column_roles import Roles, flow_roles, link_roles
from circspec.formats.text.number_formats import is_whole

_ENDS = ("chrom", "chrom2")


def named_ends(source: Source, request: Request, chosen: Roles, log: Log) -> Roles | None:
    """Returns the columns for `chrom` and `chrom2`, or None if the links may have positions."""
    sample = source.sample
    if request.shape != "links" or sample.width < 2 or chosen.keys() & {"start", "start2"} or link_roles(sample):
        return None
    stated = flow_roles(sample) | {role: chosen[role] for role in _ENDS if role in chosen}
    ends = dict(zip(_ENDS, sample.names, strict=False)) | stated
    others = [name for name in sample.names if name not in ends.values()]
    kinds = ("chrom", "start", "end", "position")
    if ends["chrom"] == ends["chrom2"] or any(headers.find_by_part([name], kind) for name in others for kind in kinds):
        return None
    indexes = [sample.names.index(name) for name in ends.values()]
    evidence = Evidence(sample, source.spread_rows)
    # The leaves of a tree are not known yet, but rows beside one need no positions.
    are_sectors = request.whole_sectors or (
        request.sectors is not None and all(evidence.named(at) >= 0.5 for at in indexes)
    )
    if len(stated) == len(_ENDS) and sample.header is not None:
        return ends if are_sectors or not any(map(sample.is_numeric, indexes)) else None
    # With nothing to say what they are, two columns of whole numbers may be positions.
    whole = [name for name in others if sample.matches_column(sample.names.index(name), is_whole)]
    if not are_sectors or len(whole) > 1:
        return None
    if len(stated) < len(_ENDS):
        message = "each row is read as a link between the two sectors that its first two columns name"
        hint = "set `columns: {from: 1, to: 2}` to confirm this"
        log.note("guessed_columns", message, source.place(sample.header_line or sample.first_line), hint)
    return ends
