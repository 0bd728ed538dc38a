"""Weighs the possible readings of a table against what its cells, and the figure's sectors, show."""
