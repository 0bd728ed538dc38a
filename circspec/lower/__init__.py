"""Ideograms, ticks, tracks, links and the legend, lowered to the geometry IR."""
