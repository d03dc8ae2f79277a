"""`xrrmeta app`: a page on this computer, over the same reading, statistics and presentation."""
