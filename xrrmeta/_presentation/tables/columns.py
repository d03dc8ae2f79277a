"""The columns of the result tables, in order, and what each holds. New ones go at the end."""

from typing import NamedTuple


class Column(NamedTuple):
    name: str
    meaning: str


def _columns(**meanings: str) -> tuple[Column, ...]:
    return tuple(Column(*pair) for pair in meanings.items())


_REVIEW, _ANALYSIS, _SUBGROUP = _KEY = _columns(
    review="The file's name, or the table's review column.",
    analysis="The analysis within its review, as text: RevMan's number, the outcome, or the term.",
    subgroup="The subgroup. Empty for the overall result.",
)
_ID = Column("id", "The analysis's key in every table. Merge on it: it stays text everywhere.")
_STUDIES_USED = Column("studies_used", "The studies that say something about the ratio.")
_EXACT = _columns(
    estimate="μ = ratio/(1 + ratio). No effect is 0.5.",
    ci_low="The lower exact limit of μ.",
    ci_high="The upper exact limit of μ.",
    pvalue="The exact p-value for no effect.",
    rr="The rate ratio, treated against control. Empty where the measure is an odds ratio.",
    rr_low="Its lower exact limit.",
    rr_high="Its upper exact limit. inf is no limit.",
    nu="The estimated variance between studies: of μ in the beta model, and τ² in the normal.",
    pvalue_method="enumeration, which has no error, or monte_carlo.",
    mc_error="The Monte Carlo standard error of the p-value.",
    conclusion="Events are higher or lower in the treated arm, or the interval is inconclusive.",
)
_RATIO = _columns(
    ratio="The result, treated against control, on the scale of the measure. No effect is 1.",
    ratio_low="Its lower exact limit.",
    ratio_high="Its upper exact limit. inf is no limit.",
)

HETEROGENEITY = _columns(
    tipping_tau="The smallest τ at which no effect is accepted: 0 if at once, and inf if never.",
    tau="τ, the standard deviation of the studies' log ratios. Normal model only.",
    tau_low="Its lower exact limit.",
    tau_high="Its upper exact limit. The model's limit, 2, means that the data set none.",
    heterogeneity_pvalue="The exact p-value for τ = 0. Normal model only.",
    prediction_low="The lower exact limit of the ratio in a new study. Normal model only.",
    prediction_high="The upper exact limit of the ratio in a new study.",
    subgroup_pvalue="The exact p-value for one ratio in all subgroups. Normal model only. With "
    "subgroup_by, a subgroup's row has its column's test, and the overall row the first column's.",
)

SUMMARY = (
    _REVIEW,
    _ANALYSIS,
    Column("name", "The outcome's name in the file."),
    _SUBGROUP,
    *_columns(
        status="ok; no_events (no estimate); invalid or failed (no numbers).",
        message="Why there is no estimate.",
        studies="All the studies, with or without events.",
    ),
    _STUDIES_USED,
    Column("statistic", "The test statistic: wald or likelihood_ratio."),
    *_EXACT,
    *_columns(
        qvalue="The Benjamini-Hochberg q-value, over the run's rows whose status is ok.",
        confidence_level="The level of the intervals.",
        comparison="The comparison's name in the file.",
        events_treated="Events in the treated arms.",
        n_treated="Patients, or follow-up time, in the treated arms.",
        events_control="Events in the control arms.",
        n_control="Patients, or follow-up time, in the control arms.",
        person_time="Whether the arms' sizes are follow-up times.",
        model="How the studies' effects vary: beta or normal.",
        measure="rate_ratio or odds_ratio.",
        max_tau="The most heterogeneity τ that the interval allows for.",
    ),
    *_RATIO,
    *HETEROGENEITY,
    Column("organ_class", "An adverse event's system organ class."),
    *_columns(
        screen_pvalue="An adverse event's random-effects p-value, with more replicates where it "
        "is small. Signals come from signal_pvalue instead.",
        screen_qvalue="Its q-value, among the terms for which it could be significant.",
    ),
    _ID,
    *_columns(
        tau_prior="The distribution of τ that the result averages over. Empty for none.",
        any_low="With a prior: the ratio's lower limit that holds at any τ.",
        any_high="With a prior: the ratio's upper limit that holds at any τ.",
        any_pvalue="With a prior: the p-value that holds at any τ.",
        margin_pvalue="The exact two-sided p-value of the ratio that `margin` names.",
        funnel_pvalue="Harbord's test of the funnel plot's asymmetry, from 10 studies with events.",
        risk_difference="Treated less control, from the ratio at the baseline risk, as a "
        "proportion or a rate. Empty at a baseline of 0, and where equal weights have moved the "
        "estimate.",
        risk_difference_low="Its lower limit, from the ratio's.",
        risk_difference_high="Its upper limit, from the ratio's.",
        subgroup_by="The column that a subgroup comes from. Empty for the overall result.",
        signal_pvalue="An adverse event's exact p-value for no effect in any trial. It assumes "
        "nothing about heterogeneity.",
        signal_qvalue="Its q-value, among the terms with events enough to be a signal. Empty for "
        "the others.",
    ),
)

COMPARATORS = _KEY + _columns(
    method="The classical method. As published is the review's own analysis, from its counts.",
    estimate="Treated against control, on the scale of the measure.",
    ci_low="Its lower limit.",
    ci_high="Its upper limit.",
    pvalue="The p-value for no effect.",
    tau2="τ², the variance between studies. Fixed-effect methods take it as 0.",
    i2="I² in percent, from Cochran's Q. Empty with fewer than two informative studies.",
    measure="odds ratio, risk ratio, rate ratio or risk difference.",
    conclusion="higher or lower where the interval excludes no effect, else inconclusive.",
    message="Why the method cannot be computed.",
    confidence_level="The level of its intervals.",
    tau2_low="The lower Q-profile limit of τ², where the method has one.",
    tau2_high="The upper Q-profile limit of τ². Two limits of 0 are an empty set.",
    prediction_low="The lower limit of the effect in a new study, where the method has one.",
    prediction_high="The upper limit of the effect in a new study.",
    subgroup_pvalue="The p-value of the Q test for a difference between subgroups.",
    id=_ID.meaning,
    ratio="The estimate, where the measure is a ratio. Empty for a risk difference.",
    ratio_low="Its lower limit.",
    ratio_high="Its upper limit.",
)

PROBLEMS = (
    Column("kind", "unreadable, invalid, skipped, left_out, warning or failed."),
    Column("file", "The file."),
    *_KEY,
    *_columns(row="The row in the file.", column="The column in the file.", reason="What it is."),
    _ID,
)

SENSITIVITY = (
    *_KEY,
    Column("kind", "leave_one_out, cumulative or without."),
    Column("label", "The study left out, the last year included, or what `without` named."),
    _STUDIES_USED,
    *_EXACT,
    *_RATIO,
    _ID,
)

STUDIES = _KEY + _columns(
    study="The study's label.",
    year="Its year.",
    events_treated="Events in the treated arm.",
    n_treated="Patients, or follow-up time, in the treated arm.",
    events_control="Events in the control arm.",
    n_control="Patients, or follow-up time, in the control arm.",
    person_time="Whether the arms' sizes are follow-up times.",
    study_subgroup="The study's subgroup.",
    treated_label="The treated arm's name.",
    control_label="The control arm's name.",
    invalid_reason="Why the analysis is invalid. Its sound rows are then not all of it.",
    ratio="The study's ratio. Empty where it says nothing about the ratio.",
    ratio_low="Its lower exact limit.",
    ratio_high="Its upper exact limit. inf is no limit.",
    id=_ID.meaning,
    subgroup_by="The column that the setting subgroup_by formed this subgroup from.",
)


def _of_summary(*names: str) -> tuple[Column, ...]:
    return tuple(column for name in names for column in SUMMARY if column.name == name)


_RISKS = _columns(
    control_per_1000="Events per 1,000 with control: observed, or the setting baseline_risk.",
    treated_per_1000="Events per 1,000 with treatment, from that and the ratio. Empty where equal "
    "weights have moved the estimate.",
    treated_per_1000_low="Its lower limit.",
    treated_per_1000_high="Its upper limit.",
)
_CAUTIONS = Column(
    "cautions", "What to know before relying on the result. Problems has each in full."
)
_COUNTS = ("studies", "events_treated", "n_treated", "events_control", "n_control")

FINDINGS = (
    *_of_summary("review", "analysis", "name", "subgroup", *_COUNTS, "measure"),
    *_RATIO,
    *_RISKS,
    Column("certainty", "For the review's authors to fill in (GRADE)."),
    _ID,
    _CAUTIONS,
    *_of_summary("risk_difference", "risk_difference_low", "risk_difference_high"),
    Column("method", "The method of this row's numbers: exact, or the one that `primary` names."),
)

SCREEN = (
    *_of_summary("organ_class", "analysis", *_COUNTS, "measure"),
    *_RATIO,
    *_RISKS,
    *_of_summary("screen_pvalue", "screen_qvalue"),
    Column(
        "screen",
        "The verdict, from signal_qvalue. A signal is a hypothesis, and a term without one is not "
        "shown to be safe.",
    ),
    *_of_summary("signal_pvalue", "signal_qvalue"),
    *_of_summary("risk_difference", "risk_difference_low", "risk_difference_high"),
    _ID,
    _CAUTIONS,
)
