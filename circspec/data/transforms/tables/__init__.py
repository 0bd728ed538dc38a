"""Steps that combine and reshape tables. They need no sectors."""
