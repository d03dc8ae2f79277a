"""Step 4, for RevMan and Cochrane files, whose layout is known."""
