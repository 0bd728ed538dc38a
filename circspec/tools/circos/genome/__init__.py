"""Finds the chromosomes of a configuration, and selects the ideograms that it shows."""
