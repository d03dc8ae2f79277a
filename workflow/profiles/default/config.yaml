# Snakemake loads this by itself, through the link `profiles` at the top of a clone.
# A killed run must resume with the same command. The workflow locks the output folder itself, with
# a lock that ends with its process, and every stage is safe to repeat.
nolock: true
rerun-incomplete: true
# The default scheduler starts a solver for every few jobs, which is a fifth of a short run.
scheduler: greedy
