"""Sets of categories that have usual colours and a usual order. To add a set, add it to `_SETS`."""

import re
from collections.abc import Collection
from functools import cached_property

from msgspec import Struct

from circspec.style.colors import from_hex

_ENOUGH = 3  # known names, which identify a set among any number of others


class KnownCategories(Struct, frozen=True, dict=True):
    """`table` has a line for each category, in order: its colour, then its spellings with `|` between them.

    A second colour after a slash is for a dark page. A spelling that starts with `?` could mean something else, so it
    counts only if the field's name matches `fields`.
    """

    name: str
    fields: str
    table: str

    @cached_property
    def _lines(self) -> list[list[str]]:
        return [line.split(maxsplit=1) for line in self.table.strip().splitlines()]

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {_plain(name): rank for rank, (_, names) in enumerate(self._lines) for name in names.split("|")}

    def rank(self, name: str) -> int | None:
        return self._ranks.get(_plain(name), self._ranks.get("?" + _plain(name)))

    def color(self, rank: int, on_dark: bool) -> int:
        return from_hex(self._lines[rank][0].split("/")[-1 if on_dark else 0])

    def count_in(self, field: str, names: Collection[str]) -> int:
        if re.search(self.fields, field, re.IGNORECASE):
            return sum(self.rank(name) is not None for name in names)
        return sum(_plain(name) in self._ranks for name in names)


def _plain(name: str) -> str:
    return name.strip().strip("<>[]").lower().replace("->", ">").replace("_", " ")


_SETS = (
    # COSMIC's colours, as SigProfilerPlotting draws them.
    KnownCategories(
        "substitutions",
        "subst|change",
        """
        03bdef C>A|G>T|C:G>A:T|C>A/G>T
        010101/f4f4f4 C>G|G>C|C:G>G:C|C>G/G>C
        e42926 C>T|G>A|C:G>T:A|C>T/G>A
        cbcaca/8f8e8e T>A|A>T|T:A>A:T|T>A/A>T
        a2cf63 T>C|A>G|T:A>C:G|T>C/A>G
        ecc7c5 T>G|A>C|T:A>G:C|T>G/A>C
        """,
    ),
    # The hues of PURPLE's plots (Hartwig Medical Foundation), which have no BND.
    KnownCategories(
        "structural variants",
        "sv",
        """
        d1352b/f2655a DEL|deletion
        2e9e48/4cc46a DUP|duplication|DUP:TANDEM|tandem duplication|tandem-duplication|?TD
        edb700/f5d03b INS|insertion
        2b2b2b/e6e6e6 INV|inversion|h2hINV|t2tINV
        2b6cc4/5b9df5 TRA|translocation|CTX
        8055b5/b08ce6 BND|breakend
        """,
    ),
    # NCBI's order and hues, from the COG database's fun-20.tab. Its pastels are too pale and too alike for thin marks,
    # so each is deepened, within 14 degrees of its hue.
    KnownCategories(
        "COG classes",
        "(?<![a-z])([ck]og|eggnog)",
        """
        f78ff7 ?J|Translation, ribosomal structure and biogenesis
        9a247e ?A|RNA processing and modification
        e84a74 ?K|?Transcription
        9a3617 ?L|Replication, recombination and repair
        f78750 ?B|Chromatin structure and dynamics
        6b5610 ?D|Cell cycle control, cell division, chromosome partitioning
        e8daae ?Y|Nuclear structure
        9a7e24 ?V|Defense mechanisms
        d8b233 ?T|Signal transduction mechanisms
        c3e872 ?M|Cell wall/membrane/envelope biogenesis
        94a928 ?N|?Cell motility
        4d6b47 ?Z|?Cytoskeleton
        849a73 ?W|Extracellular structures
        52c96d ?U|Intracellular trafficking, secretion, and vesicular transport
        aee8c5 ?O|Posttranslational modification, protein turnover, chaperones
        2d8a21 ?X|Mobilome: prophages, transposons
        10606b ?C|Energy production and conversion
        65e6f7 ?G|Carbohydrate transport and metabolism
        179a8b ?E|Amino acid transport and metabolism
        20a7d8 ?F|Nucleotide transport and metabolism
        6587f7 ?H|Coenzyme transport and metabolism
        9171a9 ?I|Lipid transport and metabolism
        bac1f7 ?P|Inorganic ion transport and metabolism
        2c4fb9 ?Q|Secondary metabolites biosynthesis, transport and catabolism
        9b9b9b ?R|General function prediction only
        686868 ?S|?Function unknown
        """,
    ),
    # There is no standard. CDS, tRNA, rRNA and the greys have gbdraw's hues, deepened for print.
    KnownCategories(
        "feature types",
        "type|feature|kind",
        """
        27598c/a9c8ee ?gene
        4a9fdc CDS|protein_coding
        6f63b6/9d92e3 mRNA|?transcript
        1f8a8a/45bcbc ?exon
        cdbb9a ?intron
        e8a825 tRNA
        3faa55/5ccb72 rRNA
        8f8a1f/c9c34a tmRNA
        c4629c/e393c4 ncRNA|misc_RNA
        9ccf6a ?promoter|?regulatory
        b5352c/ee6a5f ?terminator
        e2703a rep_origin|oriC
        882255/c2558b primer_bind
        7fd0cd protein_bind
        8a5a3c/b98764 mobile_element
        62676e/7b828c repeat_region
        b9bdc4/c9cdd4 misc_feature
        8f7f8f ?pseudogene
        e6c3a0/8a6a48 D-loop
        """,
    ),
    # The colours of OGDRAW (Greiner, Lehwark and Bock 2019).
    KnownCategories(
        "organelle genes",
        "class",
        """
        00662c/2f9459 photosystem I
        328925/58b04a photosystem II
        799c13 cytochrome b/f complex
        ffec00 complex I (NADH dehydrogenase)
        34d34d complex II (succinate dehydrogenase)
        c8fa28 complex III (cytochrome bc1)
        ffb4ff complex IV (cytochrome c oxidase)
        97be0d ATP synthase
        ffec00 NADH dehydrogenase
        1fa12d RubisCO
        328925/58b04a cytochrome c biogenesis
        bd1220 RNA polymerase
        dbaa73 ribosomal proteins (SSU)
        9e7742 ribosomal proteins (LSU)
        e95d0f clpP, matK
        e95d0f maturases
        ab259d other genes
        fffad0 reading frames (ycf)
        57b9a8 ?ORFs
        162983/6b80e0 transfer RNAs
        e2001a ribosomal RNAs
        """,
    ),
    # Forward is red and reverse is blue, as in IGV and pyCirclize.
    KnownCategories(
        "strands",
        "strand|orient|direction",
        """
        d6604d/f08a76 +|forward|?plus|?1|?+1|?fwd|?F
        4380bd/6fb0ea -|−|reverse|?minus|?-1|?rev|?R
        9aa0a8 ?.
        """,
    ),
)
_MOST_NAMES = 500  # a field with more is not one of these sets


def recognised(field: str, names: Collection[str]) -> KnownCategories | None:
    """Returns the set that these categories are from. Some of them may be unknown."""
    if len(names) > _MOST_NAMES:
        return None
    count, best = max(((known.count_in(field, names), known) for known in _SETS), key=lambda pair: pair[0])
    return best if count >= _ENOUGH or 2 * count >= len(names) > 0 else None
