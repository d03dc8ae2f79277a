"""The simulation study's page and figures."""
