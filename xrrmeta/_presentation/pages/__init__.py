"""The HTML report, and a result in a notebook."""
