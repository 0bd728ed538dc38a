"""Values along a sequence: bigWig, WIG, depth, segments and association results."""
