"""The likelihood ratio of a table that is too large for a grid of likelihoods."""
