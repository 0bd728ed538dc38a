"""Colours, scales, rules, per-datum options and text metrics."""
