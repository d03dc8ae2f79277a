"""The works that a methods paragraph cites."""

# Each under the words that cite it.
WORKS = {
    "DerSimonian 1986": "DerSimonian R, Laird N. Meta-analysis in clinical trials. Controlled "
    "Clinical Trials 1986;7:177–88.",
    "Gart 1970": "Gart JJ. Point and interval estimation of the common odds ratio in the "
    "combination of 2 × 2 tables with fixed marginals. Biometrika 1970;57:471–5.",
    "Gilbert 2005": "Gilbert PB. A modified false discovery rate multiple-comparisons procedure "
    "for discrete data, applied to human immunodeficiency virus genetics. Journal of the Royal "
    "Statistical Society, Series C 2005;54:143–58.",
    "Greenland 1985": "Greenland S, Robins JM. Estimation of a common effect parameter from sparse "
    "follow-up data. Biometrics 1985;41:55–68.",
    "Gronsbell 2025": "Gronsbell J, McCaw ZR, Regis T, Tian L. Exact inference for random effects "
    "meta-analyses for small, sparse data. Stats 2025;8(1):5.",
    "Harbord 2006": "Harbord RM, Egger M, Sterne JAC. A modified test for small-study effects in "
    "meta-analyses of controlled trials with binary endpoints. Statistics in Medicine "
    "2006;25:3443–57.",
    "Hartung 2001": "Hartung J, Knapp G. A refined method for the meta-analysis of controlled "
    "clinical trials with binary outcome. Statistics in Medicine 2001;20:3875–89.",
    "Knapp 2003": "Knapp G, Hartung J. Improved tests for a random effects meta-regression with a "
    "single covariate. Statistics in Medicine 2003;22:2693–710.",
    "Mantel 1959": "Mantel N, Haenszel W. Statistical aspects of the analysis of data from "
    "retrospective studies of disease. Journal of the National Cancer Institute 1959;22:719–48.",
    "Robins 1986": "Robins J, Breslow N, Greenland S. Estimators of the Mantel-Haenszel variance "
    "consistent in both sparse data and large-strata limiting models. Biometrics 1986;42:311–23.",
    "Stijnen 2010": "Stijnen T, Hamza TH, Özdemir P. Random effects meta-analysis of event outcome "
    "in the framework of the generalized linear mixed model with applications in sparse data. "
    "Statistics in Medicine 2010;29:3046–67.",
    "Turner 2015": "Turner RM, Jackson D, Wei Y, Thompson SG, Higgins JPT. Predictive "
    "distributions for between-study heterogeneity and simple methods for their application in "
    "Bayesian meta-analysis. Statistics in Medicine 2015;34:984–98.",
    "Viechtbauer 2007": "Viechtbauer W. Confidence intervals for the amount of heterogeneity in "
    "meta-analysis. Statistics in Medicine 2007;26:37–52.",
    "Viechtbauer 2010": "Viechtbauer W. Conducting meta-analyses in R with the metafor package. "
    "Journal of Statistical Software 2010;36(3):1–48.",
    "Yusuf 1985": "Yusuf S, Peto R, Lewis J, Collins R, Sleight P. Beta blockade during and after "
    "myocardial infarction: an overview of the randomized trials. Progress in Cardiovascular "
    "Diseases 1985;27:335–71.",
}


def cited_in(text: str) -> list[str]:
    """List the references of the works that a text cites, by author."""
    return [work for citation, work in WORKS.items() if citation in text]
