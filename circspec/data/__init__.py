"""Tables from files: readers, built-in genomes and transforms."""
