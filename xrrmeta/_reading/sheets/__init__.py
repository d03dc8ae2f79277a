"""Step 4, for a reviewer's own sheet: which cells are what."""
