"""Sequences, their lengths and their bands."""
