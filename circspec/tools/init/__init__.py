"""Writes a first spec for some data files: by a recipe where one fits, and with a plain track for each other file."""

from pathlib import Path

from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.build import Build
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, listing
from circspec.genome.builtin import Genome
from circspec.genome.names import Names
from circspec.tools.init.data_file import DataFile
from circspec.tools.init.draft import Draft
from circspec.tools.init.file_messages import understood, warn_of_gaps, warn_of_other_lengths
from circspec.tools.init.genomes import (
    is_within_one,
    maps_short_queries,
    may_join_two_genomes,
    on_reference,
    several_genomes,
)
from circspec.tools.init.mentions import mention_in
from circspec.tools.init.plain import choose_layers
from circspec.tools.init.recipes import Recipe
from circspec.tools.init.recipes.facts import Facts
from circspec.tools.init.recipes.filling import filled_spec
from circspec.tools.init.recipes.matching import Match, best_match, forced_match
from circspec.tools.init.regions import ShownRegions, choose_regions
from circspec.tools.init.sectors import Options, Sectors, built_in, genome_of, one_genome, share_a_sequence
from circspec.tools.init.survey import survey_all
from circspec.tools.init.trial import tried

_LARGEST_TRIAL = 200_000_000  # bytes of data; with more, a trial build would double a long wait
_TABLES = (
    "name the columns of positions chrom, start and end; with the file of one sequence, chrom is not needed. "
    "A table with no positions needs the shape of a matrix, "
    "or the columns from and to, or a tree whose leaves it names; `circspec recipes` lists what each recipe takes"
)


class Choices(Struct, frozen=True):
    """What the user has decided."""

    folder: Path  # where the spec will be saved
    genome: Genome | None = None
    recipe: Recipe | None = None


class FirstSpec(Struct, frozen=True):
    """The text of the new spec, and the build that proved it."""

    text: str
    build: Build | None


def first_spec(paths: list[Path], choices: Choices, log: Log, excerpts: bool = True) -> FirstSpec:
    own_log = Log()
    try:
        files, from_folders = survey_all(list(dict.fromkeys(paths)), choices.folder, own_log, excerpts)
        draft = _draft(files, from_folders, choices, own_log)
        if "show" in draft.spec.get("ideograms", {}) and any(each.table.is_excerpt for each in files):
            # An excerpt may miss a sequence with few rows, which `show` would then hide.
            own_log = Log()
            return first_spec(paths, choices, log, excerpts=False)
    finally:
        log.diagnostics += own_log.diagnostics
    if sum(each.path.stat().st_size for each in files) > _LARGEST_TRIAL:
        return FirstSpec(draft.text(), None)
    return FirstSpec(*tried(draft, files, choices.folder, log))


def _draft(files: list[DataFile], from_folders: set[Path], choices: Choices, log: Log) -> Draft:
    facts = [Facts(each) for each in files]
    match = forced_match(choices.recipe, facts, _understood(files)) if choices.recipe else best_match(facts)
    used = match.files if match else []
    others = _drawable([each for each in files if not any(each is own for own in used)], match, from_folders, log)
    if not used and not any(each.is_placed or each.is_whole_genome for each in others):
        raise _nothing_fits(files)
    on_one = choices.genome is not None or bool(match and match.recipe.on_one_genome)
    giving = _giving_sectors(match, others, on_one)
    others = [each.on_targets() if _has_no_place_for_queries(each, on_one) else each for each in others]
    sectors = _sectors(giving, choices.genome) if giving else Sectors({}, "", ())
    regions = choose_regions(sectors, giving) if sectors.sequences else ShownRegions({}, "", 1)
    if match and match.recipe.whole_genome and "genome" in sectors.options:
        regions = choose_regions(sectors, [])
    remarks = (
        [f"recipe: {match.recipe.name}", f"It found {match.reason}."] if match else ["No recipe fits these files."]
    )
    log.note("recipe", f"The recipe is '{match.recipe.name}'. {remarks[1]}" if match else remarks[0])
    if sectors.doubtful:
        log.warn("sectors", sectors.remark, hint="set the genome with --genome NAME, or add a file of its lengths")
    elif sectors.remark:
        log.note("sectors", sectors.remark)
    remarks += [sectors.remark, *_other_assemblies([*used, *others], sectors, log), regions.remark]
    warn_of_other_lengths(used, log)
    for file in (*used, *others):
        warn_of_gaps(file, log)
        if "groups" not in sectors.options and may_join_two_genomes(file):
            message = "the two ends of these links may be on two genomes that use the same names, but are drawn on one"
            hint = "if so, write a spec with `groups`, and set `group` and `group2` in `data`"
            log.warn("two_genomes", message, Place(str(file.path)), hint)
    spec, said = filled_spec(match, sectors, regions.length) if match else ({}, [])
    for sentence in said:
        log.note("left_out", sentence)
    spec["ideograms"] = sectors.options | regions.options | _aliases(files, sectors) | spec.get("ideograms", {})
    if spec["ideograms"].get("circular") and not any(each.circular for file in used for each in file.sequences):
        message = "the files do not say that the sequence is circular, but it is drawn closed"
        log.note("assumed_circular", message, hint="for a linear one, set `ideograms.circular` to false")
    plain = choose_layers(others, sectors, regions.length, is_alone=match is None)
    for layer in plain:
        log.note("plain_layer", f"{layer.options.get('name') or layer.key.capitalize()}: {layer.remark}")
    _warn_of_unused_lengths([each for each in others if not any(each is own for own in giving)], sectors, log)
    return Draft.of(spec, plain, [*remarks, *said], match)


def _aliases(files: list[DataFile], sectors: Sectors) -> Options:
    """A FASTA file that has another name for the annotated sequence is tied to it."""
    for file in files:
        if file.own_name and any(each.name == file.sequences[0].name for each in sectors.sequences):
            names = [file.own_name, file.sequences[0].name]
            sector, alias = names if file.written == sectors.options.get("karyotype") else names[::-1]
            return {"aliases": {sector: [alias]}}
    return {}


def _warn_of_unused_lengths(files: list[DataFile], sectors: Sectors, log: Log) -> None:
    """A file of sequences gets no layer, so it is unused unless it gives the sectors."""
    names = Names(sectors.sequences)
    for file in (each for each in files if each.only_lengths and each.sequences):
        first = file.sequences[0]
        if any(names.find(each.name) for each in file.sequences[:200]):
            log.note("not_used", "this file is not used, because others give the same sequences", Place(str(file.path)))
        else:
            drawn = listing((f"{each.name} ({each.end:,.0f} bp)" for each in sectors.sequences), 3)
            message = f"this file is not used: it has {first.name} ({first.end:,.0f} bp), but the figure has {drawn}"
            log.warn("not_used", message, Place(str(file.path)), "if these are one sequence, give them the same name")


def _drawable(others: list[DataFile], match: Match | None, from_folders: set[Path], log: Log) -> list[DataFile]:
    """Returns those that get a plain track, of the files that have no role. Each of the rest gets a message."""
    genomes = [each for each in (match.files if match else ()) if each.sequences and each.describes_genome]
    companions = {path.resolve() for each in (match.files if match else ()) for path in each.table.companions}
    kept, unused = [], []
    companions_of_unused: set[Path] = set()
    for file in others:
        place = Place(str(file.path))
        same = next((own for own in genomes if file.describes_genome and share_a_sequence(file, own)), None)
        own_companions = {path.resolve() for path in file.table.companions}
        if file.path.resolve() in companions:
            continue
        if match and file.path in from_folders:
            unused.append(file.path.name)
        elif same:
            log.note("not_used", f"this file is not used, because {same.path.name} has the same sequences", place)
        elif companions and not own_companions <= companions:
            message = "this file is not used, because it compares a genome that is not in the figure"
            log.warn("not_used", message, place, "draw it by itself, or write a spec with a group for each genome")
            companions_of_unused |= own_companions
        elif (file.is_placed or file.only_lengths) and (
            match is None or (match.recipe.sectors and not match.has_panels)
        ):
            kept.append(file)
        elif match or any(each.is_placed or each.only_lengths for each in others):
            log.warn("not_used", f"this file has no place in the figure\n{understood(file)}", place, _remedy(file))
    if unused:
        hint = "to draw one of them too, name it on the command line"
        log.note("not_used", f"the recipe does not use {listing(unused, 40)}", hint=hint)
    return [each for each in kept if each.path.resolve() not in companions_of_unused]


def _remedy(file: DataFile) -> str:
    return _TABLES if file.no_positions else "draw it by itself, or choose another recipe with --recipe"


def _understood(files: list[DataFile]) -> str:
    return "\n".join(map(understood, files[:20]))


def _nothing_fits(files: list[DataFile]) -> CircspecError:
    faults = []
    for file in files:
        if reason := file.no_positions:
            faults.append(
                replace(reason, message=f"no recipe fits: {reason.message}\n{understood(file)}", hint=_TABLES)
            )
        else:
            message = f"no recipe fits: these seem to be genes or counts, and not a genome\n{understood(file)}"
            hint = (
                "give the genome's own file; if these are its sequences, add --recipe genome, or a file of rows on them"
            )
            faults.append(Diagnostic("error", "no_data", message, Place(str(file.path)), hint))
    return CircspecError(*faults)


def _giving_sectors(match: Match | None, others: list[DataFile], on_one: bool) -> list[DataFile]:
    """Returns the files that say what the sequences are."""
    if match is None:
        giving = others
    else:
        roles = (match.members[role][: 1 if match.has_panels else None] for role in match.recipe.sectors)
        giving = list({each.file.written: each.file for own in roles for each in own}.values())
        # Lengths and bands that have no role still describe the sectors, and further rows tell more of the genome.
        if giving and not any(each.sequences for each in giving):
            giving += others
        elif giving:
            giving += [each for each in others if each.format.name == "cytoBand"]
    if match and match.recipe.on_one_genome:
        return on_reference(giving)
    return [each.on_targets() if _has_no_place_for_queries(each, on_one) else each for each in giving]


def _has_no_place_for_queries(file: DataFile, on_one: bool) -> bool:
    return file.is_alignment and (not is_within_one(file) if on_one else maps_short_queries(file))


def _sectors(files: list[DataFile], genome: Genome | None) -> Sectors:
    if genome:
        return built_in(genome, "as specified with --genome")
    placed = [each for each in files if each.is_placed or each.only_lengths]
    return several_genomes(placed) or one_genome(placed) if placed else Sectors({}, "", ())


def _other_assemblies(files: list[DataFile], sectors: Sectors, log: Log) -> list[str]:
    """Warns about files from another assembly. Their rows mostly fit, but are drawn in the wrong place."""
    doubts = []
    for file in files if (chosen := sectors.options.get("genome")) else ():
        if file.sequences and (own := genome_of(file)) and own.name != chosen:
            message, is_said = f"{file.path.name} is on {own.name}, but the figure is on {chosen}", False
        elif not file.sequences and (mention := mention_in(file)) and mention.assembly != chosen:
            message = f"{mention.where} says {mention.assembly}, but the figure is on {chosen}"
            is_said = mention.built_in and bool(file.table.assemblies)  # by the trial build
        else:
            continue
        if not is_said:
            log.warn("other_assembly", message, Place(str(file.path)), "check which assembly the file is on")
        doubts.append(f"Warning: {message}.")
    return doubts
