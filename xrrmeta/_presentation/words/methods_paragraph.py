"""The paragraph that describes an analysis in a paper's methods section."""

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Interval
from xrrmeta._version import __version__

CITATION = (
    "Gronsbell, McCaw, Regis and Tian. Exact Inference for Random Effects Meta-Analyses with "
    "Small, Sparse Data. arXiv:2306.11907."
)

_STATISTICS = {
    "wald": "the Wald statistic, and the point estimate is by the method of moments",
    "likelihood_ratio": "the likelihood-ratio statistic, xrrmeta's extension of the published "
    "method, and the point estimate is by maximum likelihood",
}
_SEARCHES = {
    "adaptive": "an adaptive search of a grid",
    "grid": "every point of a grid",
    "paper": "the published three-step search of a grid",
}
_ODDS_RATIOS = (
    "For comparison we computed odds ratios by the Mantel-Haenszel method without (MH) and with "
    "(MH-CC) a continuity correction of 0.5, by Peto's method with fixed (Peto-F) and random "
    "(Peto-R) effects, and by the DerSimonian-Laird method (DL) with the same correction."
)
_RATE_RATIOS = (
    "For comparison we computed rate ratios by the Mantel-Haenszel method (MH), and by the "
    "DerSimonian-Laird method (DL) with a continuity correction of 0.5."
)


def methods_paragraph(finding: Finding, interval: Interval) -> str:
    analysis, settings = finding.analysis, finding.settings
    studies = len(analysis.studies)
    parts = [
        f"We analysed {rounding.counted(studies, 'study', 'studies')} by exact random-effects "
        f"meta-analysis (XRRmeta; Gronsbell et al., arXiv:2306.11907) in xrrmeta {__version__}.",
        "The method conditions on each study's total events, allows for its arms' "
        f"{'follow-up times' if analysis.person_time else 'sizes'}, and gives the treatment "
        "contrast a beta distribution with mean μ and variance ν. We report μ/(1−μ), the rate "
        "ratio at the mean contrast.",
    ]
    if empty := studies - interval.studies_used:
        which = "study" if empty == 1 else f"{empty:,} studies"
        parts.append(
            f"The {which} without events carried no "
            "information about it, and no continuity correction was made."
        )
    parts.append(
        f"The {rounding.level(settings.confidence_level)} confidence interval inverts an exact "
        f"test based on {_STATISTICS[settings.statistic]}. "
        f"We tested μ by {_SEARCHES[settings.search]} with step {settings.step:g}, "
        f"taking the largest p-value over {settings.nu_points} values of ν."
    )
    if interval.pvalue_method == "enumeration":
        parts.append("P-values came from enumerating all outcomes, with no Monte Carlo error.")
    else:
        parts.append(
            f"P-values came from {settings.replicates:,} Monte Carlo replicates "
            f"(seed {settings.seed})."
        )
    if finding.leave_one_out:
        parts.append("We repeated the analysis without each study in turn.")
    if finding.cumulative:
        parts.append("We repeated the analysis on the studies up to each year.")
    parts.append(_RATE_RATIOS if analysis.person_time else _ODDS_RATIOS)
    return " ".join(parts)
