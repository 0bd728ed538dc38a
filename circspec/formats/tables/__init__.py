"""Plain tables and matrices."""
