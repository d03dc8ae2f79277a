"""The three data sets of Gronsbell, McCaw, Regis and Tian (arXiv:2306.11907), tables S1 and S2."""

from pathlib import Path

PAPER_DATA = Path(__file__).parents[1] / "_data"
