"""What helps to read the marks: ideogram, ticks, axes, grids, legend and titles."""
