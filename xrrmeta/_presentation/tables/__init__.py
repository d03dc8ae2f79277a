"""The unrounded result tables, as CSV, JSON and Parquet."""
