"""The simulation study: type I error, power, coverage and width of every method."""
