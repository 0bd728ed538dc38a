"""Writes a first spec for some data files."""

from pathlib import Path

from circspec.diagnostics import Log, Place, error
from circspec.genome.builtin import Genome
from circspec.spec.yaml_writer import CommentedMap, spec_text
from circspec.tools.init.choice import choose_layers
from circspec.tools.init.genomes import is_within_one, maps_short_queries, several_genomes
from circspec.tools.init.mentions import mention_in
from circspec.tools.init.proposal import ProposedLayer
from circspec.tools.init.regions import ShownRegions, choose_regions
from circspec.tools.init.sectors import Options, Sectors, built_in, one_genome
from circspec.tools.init.survey import DataFile, survey_all, warn_of_gaps
from circspec.tools.init.trial import working_layers

_LARGEST_TRIAL = 200_000_000  # bytes of data; with more, a trial build would double a long wait


def first_spec(
    paths: list[Path], folder: Path, schema: str, genome: Genome | None, log: Log, excerpts: bool = True
) -> str:
    """Returns the spec's text. `folder` is where it will be saved, and `schema` is its path to the JSON Schema."""
    files = survey_all(list(dict.fromkeys(paths)), folder, log, excerpts)
    if not files:
        raise error(
            "no_data",
            "there is nothing to draw",
            hint="give one or more data files; `circspec formats` lists the formats",
        )
    files = [each.on_targets() if _has_no_place_for_queries(each, genome) else each for each in files]
    sectors = _sectors(files, genome)
    regions = choose_regions(sectors, files) if sectors.sequences else ShownRegions({}, "", 1)
    if "show" in regions.options and any(each.table.is_excerpt for each in files):
        # An excerpt may miss a sequence with few rows, which `show` would then hide.
        return first_spec(paths, folder, schema, genome, log, excerpts=False)
    log.note("sectors", sectors.remark, hint="set the genome with --genome NAME" if sectors.doubtful else None)
    doubts = _other_assemblies(files, sectors, log)
    layers = choose_layers(files, sectors, regions.length)

    for file in files:
        warn_of_gaps(file, log)

    def write(layers: list[ProposedLayer], notes: list[str] | None = None) -> str:
        remarks = [sectors.remark, *doubts, regions.remark, *(notes or [])]
        return _spec_text(schema, remarks, sectors.options | regions.options, layers)

    if sum(each.path.stat().st_size for each in files) > _LARGEST_TRIAL:
        return write(layers)
    return write(*working_layers(write, layers, folder, log))


def _spec_text(schema: str, remarks: list[str], ideograms: Options, layers: list[ProposedLayer]) -> str:
    keys = {"ideograms": CommentedMap(ideograms)} | {
        key: [CommentedMap(layer.options, [layer.remark]) for layer in layers if layer.key == key]
        for key in ("tracks", "links")
    }
    spec = CommentedMap({key: value for key, value in keys.items() if value}, remarks)
    # Editors need this comment on one line, however long it is.
    return f"# yaml-language-server: $schema={schema}\n{spec_text(spec)}"


def _has_no_place_for_queries(file: DataFile, genome: Genome | None) -> bool:
    return file.is_alignment and (not is_within_one(file) if genome else maps_short_queries(file))


def _sectors(files: list[DataFile], genome: Genome | None) -> Sectors:
    if genome:
        return built_in(genome, "as specified with --genome")
    if any(each.is_placed or each.only_lengths for each in files):
        placed = [each for each in files if each.is_placed or each.only_lengths]
        return several_genomes(placed) or one_genome(placed)
    what = "the tree's leaves" if any(each.is_tree for each in files) else "the table's rows and columns"
    return Sectors({}, f"No genome is needed: the sectors are {what}.", ())


def _other_assemblies(files: list[DataFile], sectors: Sectors, log: Log) -> list[str]:
    """Warns about files from another assembly. Their rows mostly fit, but are drawn in the wrong place."""
    doubts = []
    for file in files if (chosen := sectors.options.get("genome")) else ():
        if (mention := mention_in(file)) and mention.assembly != chosen and not file.sequences:
            message = f"{mention.where} says {mention.assembly}, but the figure is on {chosen}"
            if not (mention.built_in and file.table.assemblies):  # the trial build warns of those
                log.warn("other_assembly", message, Place(str(file.path)), "check which assembly the file is on")
            doubts.append(f"Warning: {message}.")
    return doubts
