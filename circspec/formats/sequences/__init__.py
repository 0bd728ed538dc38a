"""Readers for sequences, their lengths and their bands."""
