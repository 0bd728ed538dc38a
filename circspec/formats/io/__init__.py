"""A file's bytes: compression, containers and binary access."""
