"""Pairwise and multiple alignments, and aligned reads."""
