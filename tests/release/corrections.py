"""The wrong results of a release that have since been corrected. What it stored never changes.

Each entry gives the places that a correction changed, as a shell pattern, and says what was wrong.
A place is written as a failing test prints it, such as
`second_script/normal/comparators/REML-HK/prediction_low` or `format-2/summary.csv/tau_high/0`.
The right value belongs in a test of its own. An entry that explains no change fails.
"""

# These corrections of 8350c26 change no place that is pinned here. Their right values are in
# tests/statistics/exact/test_sizes.py.
# - A large table's likelihood ratio gave too wide an interval, under either model.
# - The grid of μ was too coarse for an estimate beyond 100 or 1/100, and for a narrow interval.
# - τ's upper limit could be far below the profile likelihood's.
# - The p-value of homogeneity could be 1 beside a positive τ.
CORRECTIONS: dict[str, str] = {
    "format-2/summary.csv/prediction_high/1": "The prediction interval ended inside the ratio's.",
}
