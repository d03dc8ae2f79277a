"""The wrong results of a release that have since been corrected. What it stored never changes.

Each entry gives the places that a correction changed, as a shell pattern, and says what was wrong.
A place is written as a failing test prints it, such as
`second_script/normal/comparators/REML-HK/prediction_low` or `format-2/summary.csv/tau_high/0`.
The right value belongs in a test of its own. An entry that explains no change fails.
"""

CORRECTIONS: dict[str, str] = {}
