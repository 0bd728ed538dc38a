"""Sequences, their names, the built-in genomes, and which parts are shown."""
