"""The exact method: a table, a model's test, the search along μ, and the interval."""
