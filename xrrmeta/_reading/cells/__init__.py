"""Step 3: a table as cells of text, whatever its format, and the numbers in them."""
