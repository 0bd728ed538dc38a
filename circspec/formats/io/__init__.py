"""Gives access to the bytes of a file: compression, containers and binary formats."""
