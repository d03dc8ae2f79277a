"""Which files of an output folder are ours, and how to replace those without harming any other."""
