"""From one header and the rows under it to a layout: which column is what."""
