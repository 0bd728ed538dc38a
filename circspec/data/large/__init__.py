"""Ways to take a large file without holding all its rows."""
