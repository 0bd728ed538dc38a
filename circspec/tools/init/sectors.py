"""Chooses the source of the sectors: a built-in genome, a file with lengths, several genomes, or the data."""

import math
import statistics
from typing import Any

import polars as pl
from msgspec import Struct, field

from circspec.diagnostics import Place, error, listing
from circspec.formats.table import Sequence
from circspec.genome.builtin import Genome
from circspec.genome.names import Names
from circspec.spec.option_types import natural_order
from circspec.tools.init.data_file import DataFile, extents_of, pooled
from circspec.tools.init.guess import Guess, guess_genome
from circspec.tools.init.mentions import mention_in

Options = dict[str, Any]

_FEWEST_CHROMOSOMES, _MOST_LISTED = 3, 32
_LEAST_CHROMOSOME = 1_000_000  # bases


class Sectors(Struct):
    """The sectors of the new spec, with the keys that give them and the comment that explains them."""

    options: Options  # of `ideograms`
    remark: str  # how they were found, and how sure that is
    sequences: tuple[Sequence, ...]
    # The `group` and `group2` of a file, by its path in the spec, where its names alone would be ambiguous.
    groups: dict[str, dict[str, str]] = field(default_factory=dict)
    from_data: bool = False
    doubtful: bool = False  # whether the built-in genome is only a guess


def built_in(genome: Genome, reason: str, doubtful: bool = False) -> Sectors:
    remark = f"Genome {genome.name} ({genome.organism}), {reason}."
    return Sectors({"genome": genome.name}, remark, genome.sequences, doubtful=doubtful)


def one_genome(files: list[DataFile]) -> Sectors:
    """Of files whose lengths are those of different built-in genomes, the first decides."""
    declared = [guess_genome(each.sequences, extents_of()).genome if each.sequences else None for each in files]
    files = [
        file for file, own in zip(files, declared, strict=True) if own in (None, next(filter(None, declared), None))
    ]
    extents = pooled(*(each.extents for each in files))
    mentions = [mention for each in files if (mention := mention_in(each))]
    guess = guess_genome([sequence for each in files for sequence in each.sequences], extents, mentions)
    given = genome_files(files)
    guess = guess if guess.genome or given else _commonest(files) or guess
    # Bands, colours and organelles that the user brings are not to be replaced by ours.
    has_own_style = any(each.format.name in ("cytoBand", "karyotype") for each in given)
    fitting = guess.genome if guess.genome and all(_is_mostly(each, guess.genome) for each in given) else None
    if fitting and not has_own_style and not any(_leads_elsewhere(each, fitting) for each in files):
        return built_in(fitting, guess.reason, guess.doubtful)
    with_lengths = given or adding_sequences([each for each in files if each.sequences])
    sequences = tuple({each.name: each for file in with_lengths for each in file.sequences}.values())
    names = Names(sequences)
    if given or (with_lengths and all(names.find(name) for name in extents["chrom"])):
        paths = [each.written for each in with_lengths]
        remark = f"Lengths are certain: they are specified in {listing(each.path.name for each in with_lengths)}"
        remark += f". They fit the built-in genome {fitting.name}." if fitting else "."
        return Sectors({"karyotype": paths if len(paths) > 1 else paths[0]}, remark, sequences)
    remark = (
        f"Genome unknown: {guess.reason}. Each sector covers only its data. "
        "For the true lengths, give a chrom.sizes, .fai or FASTA file as `karyotype`."
    )
    # A spec that names no sectors would draw an alignment on its targets.
    on_queries = [each for each in files if each.is_on_queries]
    if on_queries and extents.height > _MOST_LISTED:
        message = f"these alignments share {extents.height:,} queries, but no file gives their lengths"
        raise error("no_data", message, Place(str(on_queries[0].path)), "add the FASTA or .fai file of the queries")
    if on_queries or _are_sparse(extents):
        ends = sorted(extents.select("chrom", "high").iter_rows(), key=lambda pair: natural_order(pair[0]))
        remark = remark.replace("Each sector covers only its data", "Each sector ends at its last row")
        listed = [{"name": name, "length": math.ceil(high)} for name, high in ends]
        return Sectors({"sectors": listed}, remark, tuple(Sequence(*pair) for pair in ends))
    spans = tuple(Sequence(name, high, low) for name, low, high in extents.select("chrom", "low", "high").iter_rows())
    return Sectors({}, remark, spans, from_data=True)


def _are_sparse(extents: pl.DataFrame) -> bool:
    """Whether a few rows lie here and there on chromosomes. Sectors that cover only those would mislead."""
    is_patchy = (extents["low"] > extents["high"] / 2) & (extents["high"] > _LEAST_CHROMOSOME)
    return _FEWEST_CHROMOSOMES <= extents.height <= _MOST_LISTED and bool(is_patchy.any())


def genome_of(file: DataFile) -> Genome | None:
    """Returns the built-in genome that one file seems to be on."""
    return guess_genome(file.sequences, file.extents, list(filter(None, [mention_in(file)]))).genome


def _commonest(files: list[DataFile]) -> Guess | None:
    """Returns the most common assembly, for files that fit different assemblies of one species."""
    genomes = list(filter(None, map(genome_of, files)))
    if len(genomes) < len(files) or len({genome.organism for genome in genomes}) != 1:
        return None
    each_on = listing((f"{file.path.name} fits {genome.name}" for file, genome in zip(files, genomes, strict=True)), 12)
    reason = f"only a guess: the files seem to be on different assemblies ({each_on})"
    return Guess(statistics.mode(genomes), reason, doubtful=True)


def genome_files(files: list[DataFile]) -> list[DataFile]:
    """Returns the files that describe whole sequences, without duplicates. Bands add to a file of lengths."""
    whole = [each for each in files if each.only_lengths or each.is_annotated_sequence]
    bands = [each for each in whole if each.format.name == "cytoBand"]
    # GenBank knows which sequences are circular.
    lengths = sorted((each for each in whole if each.format.name != "cytoBand"), key=lambda each: each.only_lengths)
    return adding_sequences(lengths) + adding_sequences(bands)


def adding_sequences(files: list[DataFile]) -> list[DataFile]:
    """Returns files that have no sequence in common. Of files that do, it keeps the one with most sequences."""
    kept: list[DataFile] = []
    for file in sorted(files, key=lambda each: -len(each.sequences)):
        if not any(share_a_sequence(file, other) for other in kept):
            kept.append(file)
    return [file for file in files if any(file is each for each in kept)]


def share_a_sequence(one: DataFile, other: DataFile) -> bool:
    """SnapGene calls every plasmid that it exports `Exported`, so two records must also have one length."""
    are_records = one.is_annotated_sequence and other.is_annotated_sequence
    return any(same if are_records else named for named, same in counterparts(one, other))


def counterparts(one: DataFile, other: DataFile) -> list[tuple[bool, bool]]:
    """For each of the first sequences of `one`, returns whether `other` has its name, and also its length."""
    names = Names(other.sequences)
    found = (
        (each, [i for name in (each.name, *each.aliases) for i in names.find(name)]) for each in one.sequences[:200]
    )
    return [(bool(hits), any(other.sequences[i].end == each.end for i in hits)) for each, hits in found]


def _leads_elsewhere(file: DataFile, genome: Genome) -> bool:
    """Whether one side of an alignment is on another assembly, whose sequences need sectors too."""
    if not file.is_alignment or "chrom2" not in file.rows.columns:
        return False
    names = Names(genome.sequences)
    return any(not any(map(names.find, side - {None})) for side in file.table.names_used)


def _is_mostly(file: DataFile, genome: Genome) -> bool:
    """Returns whether the file's sequences are the genome's chromosomes, and not a plasmid or an organelle."""
    lengths = {each.end for each in genome.sequences if each.primary}
    return sum(each.end for each in file.sequences if each.end in lengths) * 2 > sum(
        each.end for each in file.sequences
    )
