"""Turns text into glyphs of chosen fonts, for the outputs that have no viewer to do it."""
