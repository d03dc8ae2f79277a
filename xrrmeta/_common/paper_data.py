"""The three data sets of Gronsbell, McCaw, Regis and Tian (Stats 2025;8(1):5)."""

from pathlib import Path

PAPER_DATA = Path(__file__).parents[1] / "_data"
