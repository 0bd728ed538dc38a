"""Writes made-up SnapGene files."""

FEATURES = """<Features>
<Feature name="AmpR" directionality="2" type="CDS"><Segment range="11-40" color="#ccffcc"/>
<Q name="gene"><V text="&lt;html&gt;&lt;i&gt;bla&lt;/i&gt;&lt;/html&gt;"/></Q>
<Q name="codon_start"><V int="1"/></Q></Feature>
<Feature name="MCS" type="misc_feature"><Segment range="45-50" color="#ffffff"/>
<Q name="label"><V text="old"/></Q></Feature>
<Feature name="long" directionality="2" type="gene"><Segment range="41-30" color="#ff0000"/></Feature>
<Feature name="split" directionality="1" type="CDS"><Segment range="61-70" color="#0000ff"/>
<Segment range="71-80" color="noColor" type="gap"/><Segment range="81-5" color="#0000ff"/></Feature>
</Features>"""
PRIMERS = """<Primers><HybridizationParams minContinuousMatchLen="10" minMeltingTemperature="40"/><Primer name="rev">
<BindingSite location="20-39" boundStrand="1" meltingTemperature="55"/>
<BindingSite location="60-69" boundStrand="0" meltingTemperature="18"/></Primer></Primers>"""
NOTES = "<Notes><CustomMapLabel>pToy</CustomMapLabel><UseCustomMapLabel>1</UseCustomMapLabel></Notes>"


def snapgene(features=FEATURES, primers=PRIMERS, notes=NOTES, dna=b"\x01" + b"acgtacgtgg" * 10):
    packets = {9: b"SnapGene\0\1\0\x0f\0\x13", 0: dna, 5: primers.encode(), 10: features.encode(), 6: notes.encode()}
    return b"".join(bytes([kind]) + len(data).to_bytes(4) + data for kind, data in packets.items() if data)
