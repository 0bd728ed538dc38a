# What every case shares. The ideogram's radius is 1000 px, so 0.2% of it is 2 px.
karyotype = karyotype.txt
chromosomes_units = 1000

<image>
<<include image.conf>>
radius* = 1250p
</image>

<ideogram>
<spacing>
default = 0.01r
</spacing>
radius = 0.8r
thickness = 40p
fill = yes
label_radius = 1.15r
</ideogram>

<<include colors_fonts_patterns.conf>>
<<include housekeeping.conf>>
data_out_of_range* = trim
