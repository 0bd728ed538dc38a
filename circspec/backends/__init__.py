"""The geometry IR to bytes."""
