"""Further questions about a plan or a result, one folder each."""
