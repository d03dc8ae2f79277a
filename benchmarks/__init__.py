"""Speed, memory and agreement, measured in one run. `make benchmark` runs them."""
