"""Evaluates <rules>: the order in which they run, and the variables that they can read."""
