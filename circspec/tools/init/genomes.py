"""Puts several genomes on one circle as `groups`. They come from their own files, or from an alignment's two sides."""

from collections import Counter

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.formats.table import Sequence
from circspec.genome.names import Names
from circspec.inputs.file_facts import main_biosource, organism_title
from circspec.spec.option_types import natural_order
from circspec.tools.init.data_file import EXTENTS, DataFile, ends_of, extents_of
from circspec.tools.init.guess import guess_genome
from circspec.tools.init.sectors import Options, Sectors, counterparts

_SHORT_QUERY = 0.02  # of the targets' length: such queries are reads, genes or probes, and not a genome
_MANY_QUERIES, _LONGEST_READ = 300, 200_000
_MOST_LISTED = 60
_FEWEST_TO_GUESS = 15  # sequences, whose last positions may show a built-in genome


class _Genome(Struct, frozen=True):
    """One group: its name, the keys that give its sequences in the spec, and those sequences."""

    name: str
    source: Options
    sequences: tuple[Sequence, ...]
    files: tuple[str, ...] = ()  # the files that describe it


def maps_short_queries(file: DataFile) -> bool:
    """Returns whether an alignment maps reads, genes or probes to a genome."""
    targets, queries = (side["length"].to_numpy() for side in _side_lengths(file))
    reads = len(queries) > _MANY_QUERIES and (queries < _LONGEST_READ).all()
    return bool(reads or queries.sum() < _SHORT_QUERY * targets.sum()) and not is_within_one(file)


def may_join_two_genomes(file: DataFile) -> bool:
    """Many links within one genome have about as many sequences at each of their ends."""
    if not file.is_placed or "chrom2" not in file.rows.columns or not file.format.generic or file.rows.height < 100:
        return False
    fewer, more = sorted(file.table.names_used, key=len)
    return 1 < len(fewer) <= len(more) / 2 and fewer <= more


def on_reference(files: list[DataFile]) -> list[DataFile]:
    """Returns the files that describe the one genome that all the alignments have at one of their ends."""
    alignments = [each for each in files if each.is_alignment]
    if others := [each for each in files if not each.is_alignment]:
        return others
    shared = [set.intersection(*(each.table.names_used[side] for each in alignments)) for side in (0, 1)]
    return [each.on_targets("2" if shared[1] and not shared[0] else "") for each in alignments]


def several_genomes(files: list[DataFile]) -> Sectors | None:
    alignments = [each for each in files if each.is_alignment and "chrom2" in each.rows.columns]
    genomes = _described(files)
    shared = Counter(each.name for genome in genomes for each in genome.sequences).most_common(1)
    if len(genomes) > 1 and (alignments or shared[0][1] > 1):
        remark = f"There are {len(genomes)} genomes. Their lengths are certain, because each has its own file."
    elif between := next((each for each in alignments if not is_within_one(each)), None):
        genomes = _aligned(between, genomes)
        if len(genomes) < 2:
            return None
        remark = f"There are two genomes: the target and the query of {between.path.name}. " + (
            "Their lengths are certain, because that file specifies them."
            if "target_length" in between.rows.columns
            else "That file has no lengths, so a sequence without its own file ends at its last "
            + ("gene." if between.format.name == "anchors" else "alignment.")
        )
    else:
        return None
    genomes = _named_apart(genomes)
    sequences = tuple(replace(each, group=genome.name) for genome in genomes for each in genome.sequences)
    sectors = Sectors({"groups": [{"name": genome.name, **genome.source} for genome in genomes]}, remark, sequences)
    names = Names(sequences)
    for file in files:
        used = file.extents["chrom"].to_list() or [each.name for each in file.sequences]
        if any(len(names.find(name)) > 1 for name in used[:200]):
            sectors.groups[file.written], sure = _groups_of(file, genomes)
            if not sure:
                sectors.remark += f" The genome of {file.path.name} is only a guess: check its `group`."
    return sectors


def _side_lengths(file: DataFile) -> list[pl.DataFrame]:
    """Returns `name` and `length` of the targets and of the queries. A missing length is the last position."""
    sides = []
    for end, specified in (("", "target_length"), ("2", "query_length")):
        length = pl.col(specified) if specified in file.rows.columns else pl.lit(None)
        if file.format.name == "anchors":
            group = specified.removesuffix("_length")
            last_genes = {each.name: each.end for each in file.table.sequences if each.group in (None, group)}
            length = pl.col(f"chrom{end}").replace_strict(last_genes, default=None)
        longest = pl.max_horizontal(length, f"start{end}", f"end{end}", 1).max()
        sides.append(file.rows.group_by(name=f"chrom{end}").agg(length=longest).drop_nulls())
    return sides


def _sides(file: DataFile) -> list[tuple[Sequence, ...]]:
    ordered = (sorted(side.iter_rows(), key=lambda pair: natural_order(pair[0])) for side in _side_lengths(file))
    return [tuple(Sequence(*pair) for pair in side) for side in ordered]


def is_within_one(file: DataFile) -> bool:
    """Returns whether a genome, or a set of genomes, is aligned to itself."""
    if file.format.name == "syri":
        return False  # it compares two genomes, and needs their chromosomes to be named alike
    if file.format.name == "anchors":
        return len(file.table.companions) == 1
    targets, queries = _side_lengths(file)
    shared = targets.join(queries, on="name")
    specified = {"target_length", "query_length"} <= set(file.rows.columns)
    return bool(shared.height) and (not specified or (shared["length"] == shared["length_right"]).all())


def _described(files: list[DataFile]) -> list[_Genome]:
    """Returns a genome for each file of whole sequences, unless an earlier file has the same sequences."""
    firsts: list[DataFile] = []
    paths: list[list[str]] = []
    for file in sorted(files, key=lambda each: each.only_lengths):
        if file.only_lengths or file.is_annotated_sequence:
            same = [at for at, first in enumerate(firsts) if _agree(counterparts(file, first))]
            if same:
                paths[same[0]].append(file.written)
            else:
                firsts.append(file)
                paths.append([file.written])
    return [
        _as_built_in(
            _Genome(
                organism_title(main_biosource(file.sequences)) or file.title,
                {"karyotype": file.written},
                file.sequences,
                tuple(own),
            )
        )
        for file, own in zip(firsts, paths, strict=True)
    ]


def _agree(shared: list[tuple[bool, bool]]) -> bool:
    return sum(same for _, same in shared) * 2 > sum(named for named, _ in shared)


def _as_built_in(genome: _Genome, has_lengths: bool = True) -> _Genome:
    """Without lengths, the sequences end at their last alignments."""
    reached = pl.DataFrame(
        [(each.name, 0, each.end - 1, each.end, 100) for each in genome.sequences], EXTENTS, orient="row"
    )
    guess = guess_genome(genome.sequences, extents_of()) if has_lengths else guess_genome((), reached)
    known = guess.genome if len(genome.sequences) >= _FEWEST_TO_GUESS or has_lengths else None
    return _Genome(known.name, {"genome": known.name}, known.sequences, genome.files) if known else genome


def _aligned(file: DataFile, described: list[_Genome]) -> list[_Genome]:
    genomes = []
    # JCVI's BED files are named after their genomes.
    names = [path.name.rpartition(".bed")[0] for path in file.table.companions] or ["Target", "Query"]
    for name, side in zip(names, _sides(file), strict=True):
        own = next((each for each in described if _fit(side, each, "target_length" in file.rows.columns) > 0.5), None)
        source: Options = {"sectors": [{"name": each.name, "length": each.end} for each in side]}
        genomes.append(own or _as_built_in(_Genome(name, source, side), "target_length" in file.rows.columns))
    target, query = genomes
    long = sum(len(genome.source.get("sectors", ())) for genome in genomes) > _MOST_LISTED
    # Where no name is shared, the alignment serves as the karyotype, and that is shorter than a list.
    plain = not described and not {each.name for each in target.sequences} & {each.name for each in query.sequences}
    # A built-in genome is the reference, which the other follows.
    is_swapped = "genome" in query.source and "genome" not in target.source
    return [] if target is query or (long and plain) else genomes[::-1] if is_swapped else genomes


def _named_apart(genomes: list[_Genome]) -> list[_Genome]:
    counts = Counter(genome.name for genome in genomes)
    return [
        replace(genome, name=genome.name.replace("/", " ") + (f" {at}" if counts[genome.name] > 1 else ""))
        for at, genome in enumerate(genomes, 1)
    ]


def _fit(side: tuple[Sequence, ...], genome: _Genome, specified: bool) -> float:
    """Returns the fraction of these sequences, by length, that the genome has.

    If their lengths are `specified`, the genome's must be equal. Otherwise they must be long enough.
    """
    names = Names(genome.sequences)
    lengths = ((each.end, [genome.sequences[i].end for i in names.find(each.name)]) for each in side)
    fitting = sum(own for own, known in lengths if any(own == end or (own < end and not specified) for end in known))
    return fitting / max(sum(each.end for each in side), 1)


def _groups_of(file: DataFile, genomes: list[_Genome]) -> tuple[dict[str, str], bool]:
    """Returns a file's `group` and `group2`, and whether they are certain."""
    if own := next((genome for genome in genomes if file.written in genome.files), None):
        return {"group": own.name}, True
    if file.is_alignment and "chrom2" in file.rows.columns:
        sides, specified = _sides(file), "target_length" in file.rows.columns
    elif file.sequences:
        sides, specified = [file.sequences], True
    else:
        all_extents = (extents_of(rows).select("chrom", "high").iter_rows() for rows in ends_of(file.rows))
        sides, specified = [tuple(Sequence(*pair) for pair in extents) for extents in all_extents], False
    keys: dict[str, str] = {}
    sure = True
    for key, side in zip(("group", "group2"), sides, strict=False):
        # If several genomes fit equally well, prefer the one in the file's name. A second end prefers another genome.
        fits = {genome.name: _fit(side, genome, specified) for genome in genomes}
        best = [name for name, fit in fits.items() if fit == max(fits.values())]
        named = [name for name in best if len(sides) == 1 and name.casefold() in file.path.name.casefold()]
        keys[key] = next((name for name in named or best if name not in keys.values()), best[0])
        sure &= len(named or best) == 1
    return keys, sure
