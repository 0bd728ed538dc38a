summary: A clustered heat map of z-scores, with dendrograms and the names of the rows
takes: A matrix with a name at the start of each row
rank: 62
files:
  matrix:
    what: a matrix
    when: is_matrix and kind in ["table", "lengths"]
    columns: {symbol: "(gene|hugo).?(symbol|name)|symbol"}
needs: matrix
when: matrix.height >= 3 and (matrix.width >= 3 or matrix.has_negatives)
let:
  # Long names make the circle smaller, and every row should have room for its name.
  most: 200 if matrix.name_length <= 18 or matrix.symbol else 140 if matrix.name_length <= 28 else 100
  # A z-score says little about two values, and nothing about correlations or codes such as 0 and 1.
  is_scaled: matrix.width >= 3 and not matrix.is_square and matrix.levels > 16
spec:
  figure:
    subtitle: {if: matrix.height > most, then: "The ${most} most variable of ${matrix.height.text} rows"}
  ideograms:
    table: ${matrix.by_row_names}
    label_by:
      if: matrix.has_lineages
      then: extract(chrom, "([a-z]__[^|;]+)([|;] ?[a-z]?_*)*$", 1)
      else: {if: matrix.symbol != matrix.row_names, then: "${matrix.symbol}"}
    order_by: {if: matrix.height > most, then: -variance}
    top: {if: matrix.height > most, then: "${most}"}
    # The rows of half a matrix cannot be compared.
    cluster: {if: not matrix.is_triangular, k: {if: matrix.height >= 24, then: 4}, zscore: {if: is_scaled, then: true}, method: ward}
  tracks:
    - note: {if: is_scaled, then: "Each ring is one column. A row's values are standardised, so that its pattern shows."}
      type: heatmap
      axis: {if: matrix.width > 40, then: false}
      transform: [{if: is_scaled, zscore: true}]
      color: {if: is_scaled or matrix.has_negatives, then: RdBu_r}
    - {if: not matrix.is_triangular, note: These are the dendrograms., type: tree}
