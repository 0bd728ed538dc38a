"""Readers for BED and its variants, BEDPE, and Circos's data files."""
