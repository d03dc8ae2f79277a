"""From analyses to findings: in this process, or in the workflow's stages on a Dask cluster."""
