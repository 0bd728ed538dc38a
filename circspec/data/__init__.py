"""Rows bound to sectors, transformed, and counted in the row account."""
