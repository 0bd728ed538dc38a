"""Reads a configuration: its syntax, includes, inherited settings, units, colours and fonts."""
