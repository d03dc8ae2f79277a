"""The names by which the setting `forest` knows our columns and those of a sheet."""

from collections.abc import Sequence

from xrrmeta._records import Analysis

# Any other name in `columns` or `sort` is a heading of the sheet.
COLUMNS = ("year", "subgroup", "counts", "plot", "estimate", "weight", "risk_of_bias")
SORT_KEYS = ("study", "year", "estimate", "weight")
_MOST_LISTED = 40


def headings_of(*analyses: Analysis) -> list[str]:
    """List the headings of the sheet's columns that the analyses' studies have kept."""
    studies = (study for analysis in analyses for study in analysis.studies)
    return list(dict.fromkeys(heading for study in studies for heading, _ in study.other_columns))


def heading_named(name: str, headings: Sequence[str]) -> str | None:
    """Find the heading that a name means: itself, or else one that differs only in letter case."""
    alike = (heading for heading in headings if heading.casefold() == name.casefold())
    return name if name in headings else next(alike, None)


def renamed(item: str, headings: Sequence[str]) -> tuple[str, str]:
    """Split an item of `columns` into a column's name and the heading that it is given, if any."""
    name, _, heading = item.rpartition(" as ")
    return (
        (name.strip(), heading.strip())
        if name and not heading_named(item, headings)
        else (item, "")
    )


def unknown_column(name: str, headings: Sequence[str]) -> str:
    """Say that a name matches no column, and list those that there are."""
    listed = ", ".join(map(repr, headings[:_MOST_LISTED])) + " and more" * bool(
        headings[_MOST_LISTED:]
    )
    sheet = f"The sheet's other columns are {listed}" if headings else "The sheet has no others"
    return (
        f"`forest` names {name!r}, which is no column. `columns` takes {', '.join(COLUMNS)}, and "
        f"`sort` takes {', '.join(SORT_KEYS)}. {sheet}."
    )
