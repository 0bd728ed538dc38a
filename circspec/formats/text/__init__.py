"""Splits lines of text into cells, and parses cells into typed columns."""
