<plot>
r1 = eval(sprintf("%fr",0.95-counter(plot)*conf(width)))
r0 = conf(.,r1)-40p
color = eval((qw(reds-5-seq greens-9-seq set1-4-qual))[counter(plot)])
</plot>
