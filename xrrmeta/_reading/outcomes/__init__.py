"""Step 5: the one validation, from an outcome's rows to analyses."""
