"""The public functions. `make generated` writes their keywords from the settings."""
