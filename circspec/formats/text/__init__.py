"""Lines of text as cells, and cells as columns."""
