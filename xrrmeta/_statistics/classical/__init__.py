"""The classical methods that the exact result is compared with."""
