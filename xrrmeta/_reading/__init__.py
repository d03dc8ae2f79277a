"""From the files that reviewers have to validated analyses. `dispatch.py` is the way in."""
