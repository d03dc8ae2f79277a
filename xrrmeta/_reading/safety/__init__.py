"""A drug's safety record: registry records and ADaM data, pooled into one analysis a term."""
