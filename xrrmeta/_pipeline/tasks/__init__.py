"""Work as Dask tasks of about equal cost."""
