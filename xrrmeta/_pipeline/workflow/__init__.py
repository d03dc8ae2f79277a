"""What the Snakefile asks, and the files that the stages hand on."""
