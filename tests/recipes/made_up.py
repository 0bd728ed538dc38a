"""Small made-up inputs for the recipes."""

from random import Random


def bases(length, seed=0):
    return "".join(Random(seed).choices("ACGT", k=length))


def genbank(features, length=9000, name="X1", header="", source="", topology="circular", letters=True):
    """`features` are pairs of a key and its location, followed by qualifiers such as `gene=psbA`."""
    lines = [f"LOCUS       {name}  {length} bp  DNA  {topology}  UNK 01-JAN-2020", *header.splitlines()]
    lines.append("FEATURES             Location/Qualifiers")
    for key, location, *qualifiers in [("source", f"1..{length}", *source.splitlines()), *features]:
        lines.append(f"     {key:<16}{location}")
        lines += [" " * 21 + '/{}="{}"'.format(*each.replace('"', '""').split("=", 1)) for each in qualifiers]
    origin = ["ORIGIN", f"        1 {bases(length)}"] if letters else []
    return "\n".join([*lines, *origin, "//\n"])


def genes(*symbols, step=600):
    """A gene and a CDS for each symbol, on alternate strands."""
    places = (f"{at * step + 1}..{at * step + 500}" for at in range(len(symbols)))
    places = [f"complement({place})" if at % 2 else place for at, place in enumerate(places)]
    return [
        (key, place, f"gene={name}") for name, place in zip(symbols, places, strict=True) for key in ("gene", "CDS")
    ]


def hits(query, subject, identity=95.5):
    return f"{query}\t{subject}\t{identity}\t4000\t1\t0\t1\t4000\t501\t4500\t1e-50\t900\n"


def maf(samples, count=30):
    header = "Tumor_Sample_Barcode\tChromosome\tStart_Position\tEnd_Position\tReference_Allele\tTumor_Seq_Allele2"
    rows = (
        f"{sample}\t{at % 22 + 1}\t{at * 900_000 + 5}\t{at * 900_000 + 5}\tC\tT\tGRCh38\tG{at % 3}\n"
        for sample in samples
        for at in range(count)
    )
    return f"{header}\tNCBI_Build\tHugo_Symbol\n" + "".join(rows)


def matrix(height, width=4):
    random = Random(1)
    rows = (f"g{at}," + ",".join(f"{random.gauss(9, 1 + at / 50):.3f}" for _ in range(width)) for at in range(height))
    return "gene," + ",".join(f"s{at}" for at in range(width)) + "\n" + "\n".join(rows) + "\n"
