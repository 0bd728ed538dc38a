"""The pipeline, the whole schema, and the page."""
