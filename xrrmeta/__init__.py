"""Exact random-effects meta-analysis of rare events."""
