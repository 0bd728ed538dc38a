"""Small helpers that know nothing of genomes or figures."""
