"""A finding in sentences and rounded tables, the same in every output."""
