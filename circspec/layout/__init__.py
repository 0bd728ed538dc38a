"""Sectors and rings: the only place where a position becomes an angle and a value a radius."""
