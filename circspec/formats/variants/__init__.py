"""Readers for variants and gene fusions."""
