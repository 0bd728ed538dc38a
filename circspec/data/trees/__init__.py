"""Trees: their shape, and their nodes as rows."""
