"""One circle: its tracks with their scales, its layout at a radius, and its drawing."""
