"""What the user reads: tables, the terminal, figures and the HTML report."""
