"""Compile a YAML spec to a circular genome figure."""
