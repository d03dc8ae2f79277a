"""From a layout and its rows to outcomes."""
