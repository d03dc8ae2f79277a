"""What the rows and the notes of an analysis's forest plot say."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from xrrmeta._common import rounding
from xrrmeta._common.column_names import headings_of
from xrrmeta._common.text import inert
from xrrmeta._findings import Comparator, Finding, Ratios, SubgroupTest, Totals
from xrrmeta._presentation.charts.forest_columns import Row, in_order
from xrrmeta._presentation.words import heterogeneity, lead, measures
from xrrmeta._presentation.words.lead import Shown
from xrrmeta._records import Study

if TYPE_CHECKING:
    from xrrmeta._settings.forest import ForestSettings

_NO_ESTIMATE = "not estimable"


class Contents:
    """The rows, and the notes beneath the axis, of a finding whose status is ok."""

    def __init__(self, finding: Finding, style: "ForestSettings") -> None:
        self.finding, self._style = finding, style
        self.lead = lead.lead_of(finding)
        self.primary = self.lead.comparator
        # The paper sets its rate ratio among odds ratios, which are close to it with rare events.
        self.mixes_measures = finding.measure == "rate_ratio" and not (
            self.primary or finding.settings.prior
        )
        self.others = [
            it
            for it in lead.other_comparators(finding)
            if style.shows("comparators") and not (self.primary and it[:2] == self.primary[:2])
        ]
        self.weighed = self._weighed()
        # Whether some subgroup's weights add up to 100% by themselves.
        self.has_weights_within = False
        # The measures on the axis, and the classical methods that are named.
        self.measures = {self.lead.measure: None}
        self.named: dict[str, Comparator] = {}
        studies = finding.analysis.studies
        self._weights = self._weights_in(finding)
        self._effects = self._effects_in(finding)
        self._sheet = headings_of(finding.analysis) if style.sort else []
        everyone = [*studies, *(it for part in finding.subgroups for it in part.analysis.studies)]
        self._most_events = max(it.events_treated + it.events_control for it in everyone)
        self.rows: list[Row] = []
        self.notes: list[str] = []
        self._add_studies()
        self._add_totals()

    def _weighed(self) -> Comparator | None:
        """Choose the method whose weights are shown.

        Beside an estimate that weighs the studies alike, any weights mislead unless asked for.
        """
        if self.primary:
            return self.primary if self.primary.weights else None
        asked = self._style.columns is not None
        if self.finding.settings.declared_statistic.weighs_studies_alike and not asked:
            return None
        methods = lead.other_comparators(self.finding) if asked else self.others
        return next((it for it in methods if it.weights), None)

    def _weights_in(self, finding: Finding) -> dict[Study, float]:
        method = _same_method(self.weighed, finding)
        studies = finding.analysis.studies
        return dict(zip(studies, method.weights, strict=True)) if method and method.weights else {}

    def _effects_in(self, finding: Finding) -> dict[Study, Ratios | None]:
        effects: Sequence[Ratios | None] = finding.study_ratios
        if self.primary:
            effects = finding.primary.study_effects if finding.primary else ()
        return dict(zip(finding.analysis.studies, effects, strict=False))

    def _add_studies(self) -> None:
        """Add a block of subgroups for each column that forms them, or else all the studies."""
        studies = self.finding.analysis.studies
        divisions = self.finding.divisions if self._style.shows("subgroups") else []
        for test, parts in divisions:
            placed: set[Study] = set()
            for part in (part for part in parts if part.interval):
                self._add_subgroup(part)
                placed.update(part.analysis.studies)
            rest = [study for study in studies if study not in placed]
            if rest and self._style.shows("studies"):
                # A study may also have a row for all its patients beside one for each subgroup.
                labels = {study.label for study in placed}
                if any(study.label not in labels for study in rest):
                    apart = labels.isdisjoint(study.label for study in rest)
                    name = "In no subgroup" if apart else "Only in the overall result"
                    self.rows.append(Row("heading", name, ruled=True))
                    self.rows += self._studies(rest, self._effects, self._weights)
            told = self._subgroup_test(test)
            if len(divisions) > 1:
                self.rows += [Row("remark", text) for text in told]
            else:
                self.notes += told
        if not divisions:
            self.rows += self._studies(studies, self._effects, self._weights)

    def _studies(
        self,
        studies: Sequence[Study],
        effects: dict[Study, Ratios | None],
        weights: dict[Study, float],
    ) -> list[Row]:
        if not self._style.shows("studies"):
            return []
        rows, heaviest = [], max(self._weights.values(), default=0) or 100
        measure, is_by_weight = self.lead.measure, self.primary and self.weighed
        for study in studies:
            numbers, weight = effects.get(study), weights.get(study) or None
            if is_by_weight:
                area = 8 + 112 * min((weight or 0) / heaviest, 1)
            else:
                events = study.events_treated + study.events_control
                area = 10 + 110 * math.sqrt(events / self._most_events)
            result = result_text(measure, numbers) if numbers else _why_none(study)
            rows.append(
                Row(
                    "study",
                    study.label,
                    numbers,
                    result,
                    _counts(study),
                    weight,
                    study,
                    round(area),
                )
            )
        return in_order(rows, self._style.sort, self._sheet)

    def _add_subgroup(self, part: Finding) -> None:
        studies, weights = part.analysis.studies, self._weights
        if not all(study in weights for study in studies):
            weights = self._weights_in(part)
            self.has_weights_within |= bool(weights)
        weight = math.fsum(weights.get(study, 0) for study in studies) or None
        self.rows.append(Row("heading", part.analysis.subgroup_title, ruled=True))
        self.rows += self._studies(studies, self._effects_in(part) | self._effects, weights)
        is_ok, counts = part.status == "ok", _counts(part.totals)
        if self.primary:
            shown = lead.lead_of(part) if part.primary else None
        else:
            shown = lead.exact_of(part) if is_ok else None
        subtotal = self._leading(shown, "Subtotal")._replace(counts=counts)
        if not any(part.totals[::2]):
            subtotal = subtotal._replace(result="no events")
        self.rows.append(subtotal._replace(weight=weight) if self.primary else subtotal)
        if not is_ok:
            return
        remarks = [*self._heterogeneity(part)]
        method = _same_method(self.weighed or measures.published(self.finding), part)
        if self.primary:
            self.rows += [Row("remark", remarks.pop())] if remarks else []
            self.rows.append(self._beside(_as_exact(lead.exact_of(part))))
        elif method and self._style.shows("comparators"):
            self.rows.append(self._classical(method, part)._replace(weight=weight))
        if part.weighted:
            self.rows.append(self._weighted(part.weighted, part))
        if remark := " ".join([*remarks, *self._cautions(part)]):
            self.rows.append(Row("remark", remark))

    def _add_totals(self) -> None:
        finding, style = self.finding, self._style
        three, counts = lead.three_lines(finding), _counts(finding.totals)
        three = three if style.shows("assumptions") else []
        total = self._leading(self.lead, "Total")._replace(counts=counts, ruled=True)
        if self.primary:
            rows = [total._replace(weight=100 if self.weighed else None), *self._prediction()]
            rows += [self._beside(_as_exact(it)) for it in three or [lead.exact_of(finding)]]
        elif three:
            rows = [total._replace(label="Total (exact), assuming:", numbers=None, result="")]
            rows += [
                self._beside(it, "exact")._replace(leads=it.label == self.lead.label)
                for it in three
            ]
            rows += self._prediction()
        else:
            rows = [total, *self._prediction()]
        if finding.weighted:
            rows.append(self._weighted(finding.weighted, finding))
        others = [self._classical(it, finding) for it in self.others]
        drawn = [row for row in others if row.role != "remark"]
        self.rows += [row for row in rows if row.role != "remark"]
        self.rows += [row._replace(ruled=not at) for at, row in enumerate(drawn)]
        test = rounding.p_statement(self.lead.pvalue, self.lead.alpha)
        assuming = "" if self.primary else f" (exact, {lead.assumed(finding)})"
        self.notes[:0] = [
            " ".join([f"Test of no effect{assuming}: {test}.", *self._heterogeneity(finding)])
        ]
        self.notes += [row.label for row in (*rows, *others) if row.role == "remark"]
        self.notes += self._cautions(finding)

    def _leading(self, shown: Shown | None, name: str) -> Row:
        finding, assumed = self.finding, lead.assumed(self.finding)
        if self.primary:
            model = "random effects" if self.primary.estimator else "fixed effect"
            label = f"{name} ({model})" if name == "Total" else name
        elif self.mixes_measures:
            label = f"Exact, {self.lead.measure}" if name == "Total" else f"{name}, exact"
            label += f", {assumed}" * finding.is_bounded
        else:
            label = f"{name} ({assumed})" if name != "Total" else f"Total (exact, {assumed})"
        return Row(
            "classical" if self.primary else "exact",
            label,
            shown and shown.numbers,
            result_text(shown.measure, shown.numbers) if shown else _NO_ESTIMATE,
            leads=True,
        )

    def _beside(self, shown: Shown, role: str = "exact") -> Row:
        """Make the row of a result that does not lead: drawn if the axis has its measure."""
        if shown.measure != self.lead.measure and not (self.mixes_measures and shown.is_ratio):
            return Row("remark", lead.stated(shown))
        self.measures[shown.measure] = None
        label = shown.label + f", {shown.measure}" * self.mixes_measures
        if not math.isclose(shown.level, self.lead.level):
            label += f" ({rounding.level(shown.level)} CI)"
        result = result_text(shown.measure, shown.numbers)
        return Row("exact" if role == "exact" else "classical", label, shown.numbers, result)

    def _classical(self, method: Comparator, finding: Finding) -> Row:
        self.named.setdefault(method.method, method)
        if method.conclusion:
            return self._beside(lead.classical(method, finding), "classical")
        if method.measure == self.lead.measure or self.mixes_measures:
            label = method.method + f", {method.measure}" * self.mixes_measures
            return Row("classical", label, result=_NO_ESTIMATE)
        return Row("remark", f"{method.method}: {method.measure} {_NO_ESTIMATE}.")

    def _weighted(self, method: Comparator, finding: Finding) -> Row:
        shown = lead.classical(method, finding)._replace(label=f"Weighted ({method.method})")
        return self._beside(shown, "classical")

    def _prediction(self) -> Iterator[Row]:
        found = self.primary or self.finding.heterogeneity
        numbers = math.nan, found.prediction_low, found.prediction_high
        is_known = not math.isnan(numbers[1]) and heterogeneity.has_several_studies(self.finding)
        if is_known and self._style.shows("prediction"):
            result = result_text(self.lead.measure, numbers)
            yield Row("prediction", "Prediction for a new study", numbers, result)

    def _heterogeneity(self, finding: Finding) -> Iterator[str]:
        if not (self._style.shows("heterogeneity") and heterogeneity.has_several_studies(finding)):
            return
        found, settings = finding.heterogeneity, finding.settings
        if self.primary:
            if (method := _same_method(self.primary, finding)) and (spread := _spread(method)):
                yield f"Heterogeneity: {spread}."
        elif not math.isnan(found.tau_low):
            limit = settings.declared_model.tau_limit
            limits = measures.tau_limits(found.tau_low, found.tau_high, limit)
            level = rounding.level(settings.confidence_level)
            test = rounding.p_statement(found.heterogeneity_pvalue, settings.alpha)
            yield f"Heterogeneity: τ = {measures.tau(found.tau)} ({level} CI {limits}), {test}."
        else:
            methods = (it for it in lead.other_comparators(finding) if it.estimator)
            if method := next((it for it in methods if not math.isnan(it.shown_i2)), None):
                self.named.setdefault(method.method, method)
                yield f"Heterogeneity ({in_lower_case(method)}): {_spread(method)}."

    def _subgroup_test(self, test: SubgroupTest) -> list[str]:
        """Give the exact test, and the Q test of the leading or else the first classical method."""
        among = [self.primary] if self.primary else self.others
        tested = {it[:2]: it for it in test.comparators if not math.isnan(it.subgroup_pvalue)}
        tests = [] if math.isnan(test.pvalue) else [("exact", test.pvalue)]
        if method := next((tested[it[:2]] for it in among if it[:2] in tested), None):
            name = "Q test" if self.primary else f"Q test, {in_lower_case(method)}"
            tests.insert(0 if self.primary else 1, (name, method.subgroup_pvalue))
        alpha = self.finding.settings.alpha
        told = ", ".join(f"{rounding.p_statement(p, alpha)} ({name})" for name, p in tests)
        return [f"Test of subgroup differences{heterogeneity.by_column(test)}: {told}."] * bool(
            told
        )

    def _cautions(self, finding: Finding) -> list[str]:
        return caution_notes(finding, is_beside_another=bool(self.primary))


def caution_notes(finding: Finding, is_beside_another: bool = False) -> list[str]:
    """Name a finding's cautions, and say which are about an exact result that does not lead."""
    groups: dict[str, list[str]] = {}
    for label, text, *_ in finding.cautions:
        is_exact = is_beside_another and text not in finding.classical.warnings
        groups.setdefault(" on the exact result" * is_exact, []).append(label)
    return [inert(f"Caution{on}: {'; '.join(labels)}.") for on, labels in groups.items()]


def result_text(measure: str, numbers: Ratios) -> str:
    estimate, low, high = numbers
    limits = f"({measures.number(measure, low)} to {measures.number(measure, high)})"
    return limits if math.isnan(estimate) else f"{measures.number(measure, estimate)} {limits}"


def in_lower_case(method: Comparator) -> str:
    """Give a method's name as it stands within a phrase."""
    return method.method.lower() if method.is_published else method.method


def _as_exact(shown: Shown) -> Shown:
    """Label one of the exact results, for a plot that another method leads."""
    return shown._replace(label=f"Exact, {shown.label[0].lower()}{shown.label[1:]}")


def _same_method(method: Comparator | None, finding: Finding) -> Comparator | None:
    found = (it for it in finding.comparators if method and it.method == method.method)
    return next(found, None)


def _spread(method: Comparator) -> str:
    has_i2 = not math.isnan(method.shown_i2)
    has_tau = method.estimator == "ML" or bool(method.estimator and has_i2)
    tau = "τ² < 0.01" if 0 < method.tau2 < 0.005 else f"τ² = {method.tau2:.2f}"
    told = [tau] * has_tau + [f"I² = {method.shown_i2:.0f}%"] * has_i2
    return "" if method.reason else ", ".join(told)


def _why_none(study: Study) -> str:
    events = study.events_treated + study.events_control
    if not events:
        return "no events in either arm"
    return "all had the event" if events == study.n_treated + study.n_control else _NO_ESTIMATE


def _counts(counts: Study | Totals) -> tuple[str, str]:
    return (
        f"{counts.events_treated:,}/{rounding.size(counts.n_treated)}",
        f"{counts.events_control:,}/{rounding.size(counts.n_control)}",
    )
