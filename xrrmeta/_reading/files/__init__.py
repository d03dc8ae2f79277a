"""Step 1: from the user's paths to bytes and text."""
