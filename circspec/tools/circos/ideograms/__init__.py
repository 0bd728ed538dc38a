"""Translates <ideogram>, <zooms> and <ticks> to a spec's `ideograms`."""
