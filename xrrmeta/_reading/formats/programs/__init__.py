"""The parsers that `isolation` runs in a process of their own.

Each has `read(data, **request)`, which returns plain values. They import nothing of xrrmeta, so
that they start quickly.
"""
