"""The exact method: arrays in and out. `pvalues` and the kernels below it load numba."""
