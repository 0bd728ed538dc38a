"""Readers for gene annotations."""
