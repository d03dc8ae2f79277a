# Snakemake loads this by itself, through the link `profiles` at the top of a clone.
# A killed run must resume with the same command. The workflow locks the output folder itself, with
# a lock that ends with its process, and every stage is safe to repeat.
nolock: true
rerun-incomplete: true
