"""The recommended analysis of a review, and the object that holds it."""

from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from xrrmeta._api.keywords import chosen_settings, warn_of
from xrrmeta._api.sources import Data, Source, read_data
from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._pipeline.stages import Held, describe_inputs
from xrrmeta._presentation.tables.review_summary import review_row
from xrrmeta._result import Result
from xrrmeta._settings.analysis import ReportSettings
from xrrmeta._statistics.false_discoveries import with_qvalues
from xrrmeta._statistics.finding import families, find
from xrrmeta._statistics.questions import Outcome, Question, supply

if TYPE_CHECKING:
    import pandas as pd


class Review:
    """The results of a review, as `review` gives them. Print it to read them.

    Attributes
    ----------
    summary : DataFrame
        One row an analysis, on the ratio's scale.
    results : list of Result
        The same analyses in full.
    """

    def __init__(self, data: Data, settings: ReportSettings) -> None:
        answers: dict[Question, Outcome] = {}
        found = find(families(data.analyses), settings, supply(answers.get, answers.__setitem__))
        self._findings = with_qvalues(list(found))
        self._settings = settings
        self._held = Held(data.readings, describe_inputs(map(Path.absolute, data.files)), answers)
        self.results = list(map(Result, self._findings))

    @property
    def summary(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(map(review_row, self._findings))

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the report, the Word and Excel files and the tables, computing nothing again.

        Parameters
        ----------
        folder : str or path
            It is made if need be. No file of yours in it is replaced or deleted.
        """
        from xrrmeta._pipeline.direct import run_directly
        from xrrmeta._settings.workflow import WorkflowSettings

        values = {name: getattr(self._settings, name) for name in ReportSettings.model_fields}
        values.update(outdir=fspath(folder), export=list(DOCUMENTS))
        run_directly(WorkflowSettings.parse(values), cores=1, held=self._held)

    def __repr__(self) -> str:
        shown = ["review", "analysis", "subgroup", "measure", "ratio", "ratio_low", "ratio_high"]
        return repr(self.summary[[*shown, "pvalue", "conclusion", "cautions"]])

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.results))

    def _repr_html_(self) -> str:
        from xrrmeta._presentation.pages.notebook import review_html

        return review_html(self._findings)


def review(
    data: Source,
    *,
    # The settings, as `make generated` writes them.
    preset: Literal["paper", "review"] = "review",
    confidence_level: float = 0.95,
    statistic: Literal["wald", "likelihood_ratio"] | None = None,
    step: float = 0.001,
    nu_points: int = 11,
    replicates: int = 10000,
    seed: int = 230611907,
    search: Literal["adaptive", "grid", "paper"] = "adaptive",
    model: Literal["beta", "normal"] | None = None,
    measure: Literal["rate_ratio", "odds_ratio"] | None = None,
    max_tau: float | None = None,
    tau_prior: str | None = None,
    adverse_events: Literal["serious", "other", "all"] = "serious",
    trial_arms: Mapping[str, Any] | None = None,
    term_groups: Mapping[str, Any] | None = None,
    exclude: str | Sequence[str] | None = None,
    without: str | Sequence[str] | None = None,
    columns: Mapping[str, Any] | None = None,
    treated_arms: str | Sequence[str] | None = None,
    control_arms: str | Sequence[str] | None = None,
    swap_arms: bool = False,
    guess_arms: bool | None = None,
    sheet: str | None = None,
    subgroups: bool | None = None,
    subgroup_by: str | Sequence[str] | None = None,
    person_time: bool = False,
    round_counts: bool = False,
    decimal: Literal["auto", "point", "comma"] = "auto",
    encoding: str | None = None,
    strict: bool = False,
    per_file: Mapping[str, Any] | None = None,
    leave_one_out: bool = False,
    cumulative: bool = False,
    comparators: str | Sequence[str] | None = None,
    primary: str = "exact",
    margin: float | None = None,
    baseline_risk: float | None = None,
    forest: Mapping[str, Any] | None = None,
    **others: Any,
) -> Review:
    """Analyse a review in the recommended way: exact odds ratios under typical heterogeneity.

    Each result stands beside those for one common effect and for any heterogeneity.

    Parameters
    ----------
    data : str, path, list of them, or DataFrame
        A file, a folder or a glob, in any format that xrrmeta reads.

    Returns
    -------
    Review
        It has `summary`, `results` and `save(folder)`.

    Other Parameters
    ----------------
    preset : Literal["paper", "review"], default "review"
        Which defaults apply. paper: the published method. review: model=normal, tau_prior=typical,
        subgroups=true, guess_arms=false, and as comparators Exact-CE and the review's own result,
        or else MH-RR. A setting that is given outranks it.
    confidence_level : float, default 0.95
        Level of the interval.
    statistic : Literal["wald", "likelihood_ratio"], optional
        The paper's Wald statistic, or the likelihood ratio. Default: wald, and likelihood_ratio
        under the normal model.
    step : float, default 0.001
        Spacing of the grid of mu.
    nu_points : int, default 11
        Values of the variance nu, both ends included.
    replicates : int, default 10000
        Monte Carlo replicates, where outcomes are not enumerated.
    seed : int, default 230611907
        Seed of the random numbers.
    search : Literal["adaptive", "grid", "paper"], default "adaptive"
        Which mu to test: all (grid), enough for the same limits (adaptive), or the three steps of
        the paper's supplement (paper).
    model : Literal["beta", "normal"], optional
        How the studies' effects vary: the paper's beta distribution of the contrast, or the usual
        normal distribution of the log ratio.
    measure : Literal["rate_ratio", "odds_ratio"], optional
        Default: odds_ratio under the normal model, unless the sizes are follow-up times, and else
        rate_ratio.
    max_tau : float, optional
        The most heterogeneity to allow for, as the standard deviation of the studies' log ratios.
        Default: the model's limit, 1.81 or 2.
    tau_prior : str, optional
        Average the p-value over this distribution of tau, in place of taking its maximum: typical
        (that of Cochrane reviews), lognormal:MEAN,SD (of log tau^2), halfnormal:SCALE (of tau) or
        none. Not with max_tau.
    adverse_events : Literal["serious", "other", "all"], default "serious"
        Which adverse events of registry records and ADaM data to read.
    trial_arms : Mapping[str, Any], optional
        One trial's arms, in place of the patterns: NCT01:treated=TITLE, NCT01:control=TITLE or
        NCT01:exclude. Repeat it for more.
    term_groups : Mapping[str, Any], optional
        Related terms to pool, for ADaM data: a CSV file with the columns group and term. A patient
        counts once a group.
    exclude : str | Sequence[str], optional
        Studies to leave out of everything, each by its name or as COLUMN=VALUE. The results list
        them.
    without : str | Sequence[str], optional
        Also analyse without these studies, each by its name or as COLUMN=VALUE, such as bias=high.
        Each gives its own sensitivity analysis.
    columns : Mapping[str, Any], optional
        Which column is what, where the names do not say: events_treated=dead_A,n_treated=N_A,...
        With one row an arm: arm=COLUMN,events=COLUMN,n=COLUMN. With named arms in a row:
        arm_1=COLUMN,events_1=COLUMN,n_1=COLUMN,arm_2=...
    treated_arms : str | Sequence[str], optional
        The treated arms: names or patterns such as '*empa*', in any letter case. A study's matching
        arms are summed. Default: inferred.
    control_arms : str | Sequence[str], optional
        The control arms, in the same way.
    swap_arms : bool, default False
        Exchange the treated and the control arm, labels included.
    guess_arms : bool, optional
        Guess which arm is treated where a sheet only hints at it, with a warning. With false, such
        a sheet is refused, with the settings that would read it either way.
    sheet : str, optional
        Name or number (from 1) of the sheet to read. Default: every sheet.
    subgroups : bool, optional
        Also give a result for each subgroup.
    subgroup_by : str | Sequence[str], optional
        Columns of the sheet, or of ADSL, to form subgroups from. Each gives its own subgroups and
        test, with no need of `subgroups`. Default: the subgroup column.
    person_time : bool, default False
        The arm sizes are follow-up times.
    round_counts : bool, default False
        Round fractional counts to the nearest whole number.
    decimal : Literal["auto", "point", "comma"], default "auto"
        The decimal mark, for numbers such as 1,286 that could be either.
    encoding : str, optional
        Encoding of text files, such as cp1251. Default: detected.
    strict : bool, default False
        Fail if a file or an analysis cannot be read.
    per_file : Mapping[str, Any], optional
        Reading settings for some files only, by name or pattern: {"trials.csv": {"control_arms":
        "heparin"}, "book.xlsx [Deaths]": {...}}.
    leave_one_out : bool, default False
        Also analyse without each study in turn.
    cumulative : bool, default False
        Also analyse the studies up to each year.
    comparators : str | Sequence[str], optional
        The classical methods to show: all, or any of MH, MH-CC, Peto-F, Peto-R, DL, MH-OR, IV-OR,
        REML, REML-HK, REML-mHK, GLMM, Exact-CE, MH-RR, IV-RR, DL-RR, REML-RR, REML-HK-RR, REML-mHK-
        RR, MH-RD, IV-RD, DL-RD and As published. Default: the preset's, or else five that suit the
        model and As published.
    primary : str, default "exact"
        The result that leads the figure, the table and the text: exact, a comparator such as MH-RR,
        or As published. The exact result then stands beside it, and stays in summary.csv.
    margin : float, optional
        A ratio to rule out, such as 1.3.
    baseline_risk : float, optional
        The risk without treatment, such as 0.02, at which events per 1,000 are given. Default: that
        of the control arms.
    forest : Mapping[str, Any], optional
        The forest plot's layout: title, caption, favours, limits, sort, columns, rows, width,
        font_size, dpi, greyscale. For example: width=180,sort=year,limits=0.1,10. Nothing is
        computed again for it.

    Raises
    ------
    InputError
        If nothing can be analysed, or a sheet does not say which arm is treated.

    Warns
    -----
    InputWarning
        For what is left out or cannot be read, and for each computation that fails.

    Notes
    -----
    The interval's level holds on average over meta-analyses whose heterogeneity is typical, and not
    at every amount of it. `any_low` and `any_high` are the limits that do.

    Examples
    --------
    >>> import pandas as pd
    >>> trials = pd.DataFrame({"events_treated": [9, 12], "n_treated": [300, 410],
    ...                        "events_control": [1, 2], "n_control": [298, 405]})
    >>> review(trials).summary.conclusion.tolist()
    ['higher']
    """
    chosen = chosen_settings(review, locals(), ReportSettings)
    read = read_data(data, chosen)
    warn_of(read.problems)
    done = Review(read, chosen)
    warn_of(it for finding in done._findings for it in finding.problems if it.kind == "failed")
    return done
