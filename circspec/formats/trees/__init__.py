"""Readers for phylogenetic trees."""
