"""The works that a methods paragraph cites."""

from collections.abc import Iterable

from xrrmeta._findings import Finding
from xrrmeta._presentation.words.methods_paragraph import review_methods

# Each under the words that cite it.
_WORKS = {
    "DerSimonian 1986": "DerSimonian R, Laird N. Meta-analysis in clinical trials. Controlled "
    "Clinical Trials 1986;7:177–88.",
    "Gart 1970": "Gart JJ. Point and interval estimation of the common odds ratio in the "
    "combination of 2 × 2 tables with fixed marginals. Biometrika 1970;57:471–5.",
    "Gilbert 2005": "Gilbert PB. A modified false discovery rate multiple-comparisons procedure "
    "for discrete data, applied to human immunodeficiency virus genetics. Journal of the Royal "
    "Statistical Society, Series C 2005;54:143–58.",
    "Gronsbell 2023": "Gronsbell J, McCaw ZR, Regis T, Tian L. Exact inference for random effects "
    "meta-analyses with small, sparse data. arXiv:2306.11907, 2023.",
    "Harbord 2006": "Harbord RM, Egger M, Sterne JAC. A modified test for small-study effects in "
    "meta-analyses of controlled trials with binary endpoints. Statistics in Medicine "
    "2006;25:3443–57.",
    "Hartung 2001": "Hartung J, Knapp G. A refined method for the meta-analysis of controlled "
    "clinical trials with binary outcome. Statistics in Medicine 2001;20:3875–89.",
    "Higgins 2009": "Higgins JPT, Thompson SG, Spiegelhalter DJ. A re-evaluation of random-effects "
    "meta-analysis. Journal of the Royal Statistical Society, Series A 2009;172:137–59.",
    "Mantel 1959": "Mantel N, Haenszel W. Statistical aspects of the analysis of data from "
    "retrospective studies of disease. Journal of the National Cancer Institute 1959;22:719–48.",
    "Stijnen 2010": "Stijnen T, Hamza TH, Özdemir P. Random effects meta-analysis of event outcome "
    "in the framework of the generalized linear mixed model with applications in sparse data. "
    "Statistics in Medicine 2010;29:3046–67.",
    "Turner 2015": "Turner RM, Jackson D, Wei Y, Thompson SG, Higgins JPT. Predictive "
    "distributions for between-study heterogeneity and simple methods for their application in "
    "Bayesian meta-analysis. Statistics in Medicine 2015;34:984–98.",
    "Viechtbauer 2007": "Viechtbauer W. Confidence intervals for the amount of heterogeneity in "
    "meta-analysis. Statistics in Medicine 2007;26:37–52.",
    "Yusuf 1985": "Yusuf S, Peto R, Lewis J, Collins R, Sleight P. Beta blockade during and after "
    "myocardial infarction: an overview of the randomized trials. Progress in Cardiovascular "
    "Diseases 1985;27:335–71.",
}


def cited_in(text: str) -> list[str]:
    return [work for citation, work in _WORKS.items() if citation in text]


def references(findings: Iterable[Finding]) -> list[str]:
    """Those of these findings' methods paragraphs, by author."""
    return cited_in(review_methods(findings))
