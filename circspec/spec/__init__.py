"""YAML with source positions, validation, and the option types that many parts share."""
