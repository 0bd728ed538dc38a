"""Steps that compute rows from the bases of sequences."""
