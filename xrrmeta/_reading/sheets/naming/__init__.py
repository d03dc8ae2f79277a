"""What the names of columns and arms say."""
