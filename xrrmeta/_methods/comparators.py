"""The classical methods that the exact result can be shown beside."""

from functools import cache
from typing import NamedTuple

from xrrmeta._common.declarations import Register

ODDS_RATIO, RISK_RATIO, RATE_RATIO = "odds ratio", "risk ratio", "rate ratio"
RISK_DIFFERENCE = "risk difference"
_CODE = "xrrmeta._statistics.classical"
# Mantel and Haenszel's paper has only the odds ratio, and not its variance.
_FOR_ODDS, _FOR_RATES = ("Mantel 1959", "Robins 1986"), ("Greenland 1985",)


class ClassicalMethod(NamedTuple):
    """A way to pool the studies' counts."""

    name: str
    measure: str
    # The end of the methods paragraph's "We computed the odds ratio by".
    description: str
    # The keys in WORKS of what it follows.
    sources: tuple[str, ...]
    # A function of `Tables`, this declaration and a confidence level, which gives a `Pooled`.
    code: str
    # The estimator of τ²: DL, REML or ML. Empty for a fixed effect.
    estimator: str
    # Its description where the sizes are follow-up times. None if it needs patients.
    with_time: str | None = None
    # Where it follows RevMan's rules: MH, IV or Peto, and HK, mHK or nothing.
    weighting: str = ""
    adjustment: str = ""

    def for_time(self) -> "ClassicalMethod":
        """Give the method as it applies to person-time, where it does."""
        if self.with_time is None:
            return self
        sources = _FOR_RATES if self.sources == _FOR_ODDS else self.sources
        return self._replace(measure=RATE_RATIO, description=self.with_time, sources=sources)


# The words and the sources of each part of one of RevMan's methods.
_WEIGHTINGS = {
    "MH": ("the Mantel-Haenszel method",),
    "IV": ("inverse variance",),
    "Peto": ("Peto's method", "Yusuf 1985"),
}
_ESTIMATORS = {
    "": ("a fixed effect",),
    "DL": ("DerSimonian-Laird random effects", "DerSimonian 1986"),
    "REML": ("REML random effects",),
}
_ADJUSTMENTS = {
    "": ("",),
    "HK": (" and the Hartung-Knapp interval", "Hartung 2001"),
    "mHK": (" and the modified Hartung-Knapp interval", "Knapp 2003"),
}


@cache
def by_revman(
    name: str, measure: str, weighting: str, estimator: str = "", adjustment: str = ""
) -> ClassicalMethod:
    """Describe one of the methods that RevMan offers."""
    parts = _WEIGHTINGS[weighting], _ESTIMATORS[estimator], _ADJUSTMENTS[adjustment]
    description = "{} with {}{}".format(*(part[0] for part in parts))
    sources = tuple(source for part in parts for source in part[1:])
    if weighting == "MH":
        sources = (*(_FOR_ODDS if measure == ODDS_RATIO else _FOR_RATES), *sources)
    with_time = description if (measure, estimator) == (ODDS_RATIO, "REML") else None
    code = f"{_CODE}.methods:as_revman"
    return ClassicalMethod(
        name, measure, description, sources, code, estimator, with_time, weighting, adjustment
    )


def _odds_ratio(
    name: str,
    description: str,
    sources: tuple[str, ...],
    code: str,
    estimator: str,
    with_time: bool,
) -> ClassicalMethod:
    timed = description.replace("hypergeometric", "binomial") if with_time else None
    return ClassicalMethod(
        name, ODDS_RATIO, description, sources, f"{_CODE}.{code}", estimator, timed
    )


COMPARATORS = Register[ClassicalMethod]()

for _method in (
    _odds_ratio(
        "MH",
        "the Mantel-Haenszel method with no continuity correction",
        _FOR_ODDS,
        "methods:uncorrected_mantel_haenszel",
        estimator="",
        with_time=True,
    ),
    _odds_ratio(
        "MH-CC",
        "the Mantel-Haenszel method with 0.5 added for empty cells",
        _FOR_ODDS,
        "methods:corrected_mantel_haenszel",
        estimator="",
        with_time=False,
    ),
    by_revman("Peto-F", ODDS_RATIO, "Peto"),
    by_revman("Peto-R", ODDS_RATIO, "Peto", "DL"),
    _odds_ratio(
        "DL",
        "DerSimonian-Laird random effects with 0.5 added for empty cells",
        ("DerSimonian 1986",),
        "methods:corrected_dersimonian_laird",
        estimator="DL",
        with_time=True,
    ),
    by_revman("MH-OR", ODDS_RATIO, "MH"),
    by_revman("IV-OR", ODDS_RATIO, "IV"),
    by_revman("REML", ODDS_RATIO, "IV", "REML"),
    by_revman("REML-HK", ODDS_RATIO, "IV", "REML", "HK"),
    by_revman("REML-mHK", ODDS_RATIO, "IV", "REML", "mHK"),
    _odds_ratio(
        "GLMM",
        "the hypergeometric-normal mixed model",
        ("Stijnen 2010",),
        "conditional:glmm",
        estimator="ML",
        with_time=True,
    ),
    _odds_ratio(
        "Exact-CE",
        "the exact conditional method for a common effect",
        ("Gart 1970",),
        "conditional:exact_common_effect",
        estimator="",
        with_time=True,
    ),
    by_revman("MH-RR", RISK_RATIO, "MH"),
    by_revman("IV-RR", RISK_RATIO, "IV"),
    by_revman("DL-RR", RISK_RATIO, "IV", "DL"),
    by_revman("REML-RR", RISK_RATIO, "IV", "REML"),
    by_revman("REML-HK-RR", RISK_RATIO, "IV", "REML", "HK"),
    by_revman("REML-mHK-RR", RISK_RATIO, "IV", "REML", "mHK"),
    by_revman("MH-RD", RISK_DIFFERENCE, "MH"),
    by_revman("IV-RD", RISK_DIFFERENCE, "IV"),
    by_revman("DL-RD", RISK_DIFFERENCE, "IV", "DL"),
):
    COMPARATORS.declare(_method)

# Those that the paper compares with.
PAPERS_METHODS = ("MH", "MH-CC", "Peto-F", "Peto-R", "DL")
COMMON_EFFECT = COMPARATORS["Exact-CE"]
