"""The assembly of a figure, from whichever source the spec names."""

from collections.abc import Iterable

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, listing
from circspec.formats.table import Request, Sequence, Shape, Table
from circspec.genome.assembly import Assembly, Origin
from circspec.genome.builtin import find_genome
from circspec.genome.names import Names
from circspec.inputs.files import Files, Input
from circspec.spec.ideograms import Group, Ideograms, InlineSector
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list, position

ALIGNED_GROUPS = ("target", "query")
# Tables of these shapes list their own sectors. The first that a figure has decides.
LISTING_SHAPES: dict[Shape, Origin] = {"tree": Origin("nothing"), "flows": Origin("amounts")}
_KARYOTYPE = Origin("bases")


def declared_assembly(options: Ideograms, node: Node, files: Files, listed: Assembly | None = None) -> Assembly | None:
    """The assembly, if the spec gives it without the layers' data. What a table has `listed` is the last resort."""
    has_own_groups = bool(options.groups) and all(group.members is None for group in options.groups or ())
    base = _declared(options, node, files) or (None if has_own_groups else listed)
    return None if base is None and not has_own_groups else _completed(base, options, node, files)


def assemble(
    declared: Assembly | None, options: Ideograms, node: Node, files: Files, inputs: list[tuple[Shape, Input]]
) -> Assembly:
    """`inputs` holds each layer's tables, with the shape that they were read as."""
    trees = [each for shape, each in inputs if shape == "tree"]
    if declared is None:
        declared = _completed(_from_data(inputs, node), options, node, files)
        _note_two_spellings(declared, node, files.log)
    elif trees and (base := _declared(options, node, files)):
        declared = _completed(_in_leaf_order(base, trees[0]), options, node, files)
    return replace(declared, tree=trees[0].table.nodes) if trees else declared


def _note_two_spellings(assembly: Assembly, node: Node, log: Log) -> None:
    """With no genome to go by, `chr1` and `1` may be one sequence or two."""
    names = {each.name for each in assembly.sequences}
    if twins := [name for name in sorted(names) if name[:3].lower() == "chr" and name[3:] in names]:
        message = f"'{twins[0]}' and '{twins[0][3:]}' are drawn as two sectors"
        hint = "if they are one sequence, give 'ideograms' a genome or a karyotype, and both names then match it"
        log.note("two_spellings", message, node.place, hint)


def _completed(assembly: Assembly | None, options: Ideograms, node: Node, files: Files) -> Assembly:
    """With its groups, aliases and circular sequences."""
    if options.groups:
        assembly = _grouped(assembly, options.groups, node / "groups", files)
    assert assembly is not None
    return _with_circular(_with_aliases(assembly, options, node / "aliases"), options, node / "circular")


def _in_leaf_order(assembly: Assembly, tree: Input) -> Assembly:
    """Sorts the sequences as the tree's leaves are, because in any other order its branches would cross."""
    leaves = (seq for leaf in tree.table.sequences for seq in assembly.names.find(leaf.name))
    order = dict.fromkeys([*leaves, *range(len(assembly.sequences))])
    return replace(assembly, sequences=tuple(assembly.sequences[seq] for seq in order))


def _declared(options: Ideograms | Group, node: Node, files: Files) -> Assembly | None:
    if options.genome:
        return Assembly(find_genome(options.genome).sequences, Origin("bases", built_in=True))
    if options.sectors:
        return Assembly(tuple(_inline_sequence(sector) for sector in options.sectors), Origin("unknown", inline=True))
    if options.karyotype is None:
        return None
    found: dict[str, Sequence] = {}
    inputs = files.read(options.karyotype, node / "karyotype", Request("sectors"))
    if len(inputs) == 1 and (table := inputs[0].table).nodes is not None:
        return Assembly(table.sequences, LISTING_SHAPES["tree"], tree=table.nodes)
    for each in inputs:
        for sequence in each.table.sequences:
            earlier = found.setdefault(sequence.name, sequence)
            if earlier is not sequence:
                found[sequence.name] = _combined(earlier, sequence, each.node)
    empty = [name for name, sequence in found.items() if sequence.end <= sequence.start]
    if len(empty) == len(found):
        raise (node / "karyotype").error("no_sectors", "the karyotype specifies no lengths", "check the file")
    if empty:
        message = f"sequences of zero length are ignored: {listing(empty)}"
        files.log.warn("empty_sector", message, (node / "karyotype").place, "check the karyotype")
    return Assembly(tuple(sequence for sequence in found.values() if sequence.end > sequence.start), _KARYOTYPE)


def _combined(first: Sequence, second: Sequence, node: Node) -> Sequence:
    """A file of lengths and a file of bands may describe the same chromosome."""
    if bool(first.bands) != bool(second.bands):
        lengths, bands = (second, first) if first.bands else (first, second)
        return replace(lengths, bands=bands.bands)
    hint = "to draw two genomes with the same sequence names, put each in 'groups'"
    raise node.error("duplicate_sector", f"'{first.name}' is in the karyotype twice", hint)


def _inline_sequence(sector: InlineSector) -> Sequence:
    start = position(sector.start)
    end = start + position(sector.length) if sector.length is not None else position(sector.end or 0)
    return Sequence(sector.name, end, start, sector.label, sector.color, sector.circular)


def _grouped(base: Assembly | None, groups: list[Group], node: Node, files: Files) -> Assembly:
    sequences: list[Sequence] = []
    origins: list[Origin] = [base.origin] if base else []
    taken: dict[int, str] = {}
    for index, group in enumerate(groups):
        if own := _declared(group, node / index, files):
            members = list(own.sequences)
            origins.append(own.origin)
        else:
            assert base is not None
            members = [base.sequences[i] for i in _members(base, group, node / index / "members", taken)]
        sequences += [replace(each, group=group.name, color=group.color or each.color) for each in members]
    sequences += [each for index, each in enumerate(base.sequences if base else ()) if index not in taken]
    return Assembly(
        tuple(sequences), origins[0] if len(set(origins)) == 1 else _KARYOTYPE, tree=base.tree if base else None
    )


def _members(base: Assembly, group: Group, node: Node, taken: dict[int, str]) -> list[int]:
    picked = [i for at, pattern in enumerate(as_list(group.members)) for i in base.select(pattern, node / at)]
    for index in picked:
        if taken.setdefault(index, group.name) != group.name:
            message = f"'{base.sequences[index].name}' is already in the group '{taken[index]}'"
            raise node.error("duplicate_sector", message, "put each sector in one group")
    return list(dict.fromkeys(picked))


def _from_data(inputs: list[tuple[Shape, Input]], node: Node) -> Assembly:
    for shape, origin in LISTING_SHAPES.items():
        if own := [each.table for read_as, each in inputs if read_as == shape]:
            return Assembly(_longest(sequence for table in own for sequence in table.sequences), origin)
    for shape, each in inputs:
        # An alignment of two genomes that share names, but not lengths.
        if shape == "links" and any(sequence.group for sequence in each.table.sequences):
            own_ends = (
                (end, own) for end in ALIGNED_GROUPS for own in each.table.sequences if is_on(own, end, each.table)
            )
            return Assembly(tuple(replace(own, group=end) for end, own in own_ends), _KARYOTYPE)
    found = [pair for _, each in inputs for pair in _extents(each)]
    if not found:
        hint = "give 'ideograms' a genome, a karyotype or sectors, or add a layer that has rows"
        raise node.error("no_sectors", "nothing in the spec defines any sectors", hint)
    declared = Names(_longest(sequence for sequence, is_declared in found if is_declared))
    sequences: dict[str, Sequence] = {}
    for sequence, _ in found:
        if len(known := declared.find(sequence.name)) == 1:
            sequences[declared.sequences[known[0]].name] = declared.sequences[known[0]]
        else:
            seen = sequences.get(sequence.name, sequence)
            sequences[sequence.name] = replace(
                seen, start=min(seen.start, sequence.start), end=max(seen.end, sequence.end)
            )
    if all("start" not in each.table.rows.columns for _, each in inputs):
        return Assembly(tuple(sequences.values()), Origin("nothing"))
    widened = (each if each.end > each.start else _around(each) for each in sequences.values())
    return Assembly(tuple(widened), _KARYOTYPE if declared.sequences else Origin("unknown"))


def groups_of(each: Input, assembly: Assembly) -> tuple[str | None, str | None]:
    """Returns the group of each end of a file's rows."""
    source = each.source
    if (source.group, source.group2) == (None, None) and assembly.names.groups == list(ALIGNED_GROUPS):
        return ALIGNED_GROUPS
    return source.group, source.group2 or source.group


def is_on(sequence: Sequence, end: str, table: Table) -> bool:
    """Whether a sequence that a file declares belongs to the `target` or `query` end of its rows."""
    if sequence.group is not None:
        return sequence.group == end and (end == "target" or "chrom2" in table.rows.columns)
    if "chrom2" not in table.rows.columns:
        return end == "target"
    return sequence.name in table.names_used[ALIGNED_GROUPS.index(end)]


def _around(point: Sequence) -> Sequence:
    margin = max(0.5, abs(point.start) * 1e-9)
    return replace(point, start=point.start - margin, end=point.start + margin)


def _longest(sequences: Iterable[Sequence]) -> tuple[Sequence, ...]:
    found: dict[str, Sequence] = {}
    for sequence in sequences:
        if sequence.name not in found or sequence.end > found[sequence.name].end:
            found[sequence.name] = sequence
    return tuple(found.values())


def _extents(each: Input) -> list[tuple[Sequence, bool]]:
    """Returns the sequences that a table's rows are on, and whether the file declares each."""
    rows = each.table.rows
    if "chrom" not in rows.columns:
        return []
    for end in ("", "2"):
        if f"chrom{end}" in rows.columns and f"start{end}" not in rows.columns:
            rows = rows.with_columns(pl.lit(0).alias(f"start{end}"), pl.lit(1).alias(f"end{end}"))
        elif f"chrom{end}" in rows.columns and f"end{end}" not in rows.columns:
            rows = rows.with_columns(pl.col(f"start{end}").alias(f"end{end}"))
    ends = [
        rows.select(
            pl.col(f"chrom{end}").alias("name"),
            pl.min_horizontal(f"start{end}", f"end{end}").cast(pl.Float64).alias("low"),
            pl.max_horizontal(f"start{end}", f"end{end}").cast(pl.Float64).alias("high"),
        )
        for end in ("", "2")
        if f"chrom{end}" in rows.columns
    ]
    spans = pl.concat(ends).drop_nulls().group_by("name", maintain_order=True).agg(pl.min("low"), pl.max("high"))
    used = set(spans["name"])
    declared = [(sequence, True) for sequence in each.table.sequences if sequence.name in used and sequence.end > 0]
    return declared + [(Sequence(name, high, low), False) for name, low, high in spans.iter_rows()]


def _with_aliases(assembly: Assembly, options: Ideograms, node: Node) -> Assembly:
    sequences = list(assembly.sequences)
    own_names = {sequence.name for sequence in sequences}
    for key, value in (options.aliases or {}).items():
        keyed_by_sector = isinstance(value, list) or (value not in own_names and _is_sector_of(key, value, assembly))
        sector, aliases = (key, as_list(value)) if keyed_by_sector else (str(value), [key])
        for index in assembly.select(sector, node / key):
            sequences[index] = replace(sequences[index], aliases=(*sequences[index].aliases, *aliases))
    return replace(assembly, sequences=tuple(sequences)) if options.aliases else assembly


def _is_sector_of(key: str, value: str, assembly: Assembly) -> bool:
    """In `{25: MT}` the sector is MT, though 25 would otherwise be a code for X."""
    match = assembly.names.match(key)
    return bool(match.found) and not (match.is_guess and assembly.names.find(value))


def _with_circular(assembly: Assembly, options: Ideograms, node: Node) -> Assembly:
    if options.circular is None:
        return assembly
    if isinstance(options.circular, bool):
        changed = dict.fromkeys(range(len(assembly.sequences)), options.circular)
    else:
        changed = {i: True for at, name in enumerate(options.circular) for i in assembly.select(name, node / at)}
    sequences = (replace(each, circular=changed.get(i, each.circular)) for i, each in enumerate(assembly.sequences))
    return replace(assembly, sequences=tuple(sequences))
