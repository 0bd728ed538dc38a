"""Variants and gene fusions."""
