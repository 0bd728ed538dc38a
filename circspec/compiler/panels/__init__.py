"""The panels of a page: their sizes, their drawing and their places."""
