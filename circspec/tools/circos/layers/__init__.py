"""Translates <plots>, <highlights> and <links> to a spec's `tracks` and `links`."""
