"""Colours, scales, rules, row options and text metrics."""
