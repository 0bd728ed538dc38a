# yaml-language-server: $schema=./circspec.schema.json
# No genome is needed: the sectors are the table's rows and columns.
links:
  # A chord from each row to each column, as wide as its value.
  - {data: ../gallery/data/mobility.tsv, type: chord}
