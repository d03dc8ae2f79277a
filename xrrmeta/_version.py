__version__ = "0.1.0"

# Raise it with any change that can alter a p-value: stored p-values are keyed by it.
METHOD_VERSION = 1

# The layout of what a run stores: run.json, the Parquet tables and the pieces in the store.
FORMAT_VERSION = 2

# The layout of what one stage hands the next. With a new one, a stopped run starts from its store.
HANDOVER_VERSION = 1
