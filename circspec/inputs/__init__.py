"""The files, inline rows and Python tables that a spec names, found and read once."""
