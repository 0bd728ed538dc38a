"""Rows to the geometry IR: the drawing context, marks, shapes, text and simplification."""
