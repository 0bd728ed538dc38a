"""The tables that particular tools write. Each is declared as data, in the terms of `declaration.py`."""
