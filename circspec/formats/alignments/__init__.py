"""Readers for pairwise and multiple alignments, and for aligned reads."""
