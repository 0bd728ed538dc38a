"""Readers for plain tables and matrices."""
