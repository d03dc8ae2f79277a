library(testthat)
library(xrrmeta)

test_check("xrrmeta")
