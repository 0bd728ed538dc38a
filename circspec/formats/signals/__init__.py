"""Readers for values along a sequence: bigWig, WIG, depth, copy number and association results."""
