"""The forest plot as Chromium draws it, over random labels, counts and options."""

import math
import re
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from xrrmeta._common.column_names import COLUMNS
from xrrmeta._presentation.charts.files import drawing_of, figure_of
from xrrmeta._presentation.tables.rows import comparator_rows, summary_row
from xrrmeta._records import Analysis, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.forest import ROWS
from xrrmeta._statistics.finding import find

# Each line of text with its box, and the box of each mark that stands for an interval.
MEASURE = """svg => {
  document.body.innerHTML = svg;
  const page = document.querySelector("svg").getBoundingClientRect();
  const box = (it) => {
    const { left, right, top, bottom } = it.getBoundingClientRect();
    return [left - page.left, right - page.left, top - page.top, bottom - page.top];
  };
  const texts = [...document.querySelectorAll("text")].map((it) =>
    [...(it.children.length ? it.children : [it])].map((line) => [line.textContent, box(line)]));
  const marks = [...document.querySelectorAll(".mark-path path")].map(box);
  return { size: [page.width, page.height], texts, marks };
}"""
WORDS = [
    *("Low-molecular-weight", "heparin", "Hydroxychloroquine", "WWWWWWWW", "illicit", "et al."),
    *("Müller-Lüdenscheidt", "Щербаков", "ΨΗΦΙΣΜΑ", "mg/kg/day", "(2019)", "<b>&amp;", "≥65"),
]
names = st.lists(st.sampled_from(WORDS), min_size=1, max_size=6).map(" ".join)
sizes = st.sampled_from([6, 40, 333, 12_345, 1_000_000])
arms = st.tuples(st.integers(0, 6), sizes)
methods = st.sampled_from(
    [
        {},
        {"margin": 1.3, "comparators": "all"},
        {"primary": "MH-RR", "margin": 0.8},
        {"primary": "DL-RD"},
        {"primary": "Peto-F", "confidence_level": 0.9},
        {"preset": "review"},
        {"preset": "review", "primary": "REML-HK"},
    ]
)
options = st.fixed_dictionaries(
    {},
    optional={
        "title": names | st.just(False),
        "caption": names | st.just(False),
        "favours": st.tuples(names, names),
        "limits": st.sampled_from([(0.9, 1000), (1e-4, 1.2), (0.25, 4), (-0.01, 0.3)]),
        "sort": st.sampled_from(["study", "-estimate", "weight", "-year", "Dose"]),
        "columns": st.lists(st.sampled_from([*COLUMNS, "Dose", "Setting"]), unique=True),
        "rows": st.lists(st.sampled_from(ROWS), unique=True),
        "width": st.sampled_from([85, 120, 180, 300]),
        "font_size": st.sampled_from([6, 8, 12]),
    },
)


@st.composite
def findings(draw):
    studies = tuple(
        Study(
            f"S{at} {draw(names)}",
            *draw(arms),
            *draw(arms),
            year=2000 - at,
            subgroup="AB"[at % 2],
            other_columns=(
                ("Dose", str(7**at)),
                ("Setting", draw(names)),
                ("Blinding", draw(st.sampled_from(["Low risk", "High risk", "Some concerns"]))),
            ),
        )
        for at in range(draw(st.integers(1, 4)))
    )
    labels = {"treated_label": draw(names), "control_label": draw(names), "name": draw(names)}
    family = [Analysis("review", "1", studies, bias_domains=("Blinding",), **labels)]
    if len(studies) > 1 and draw(st.booleans()):
        for group in "AB":
            members = tuple(study for study in studies if study.subgroup == group)
            family.append(replace(family[0], studies=members, subgroup=f"{group} {draw(names)}"))
    chosen = {"step": 0.02, "replicates": 200, "forest": draw(options), **draw(methods)}
    return next(find([family], AnalysisSettings.parse(chosen)))


def overlap(one, other, slack):
    """A line's box is taller than its letters, so boxes may touch by `slack` above and below."""
    across = min(one[1], other[1]) - max(one[0], other[0])
    return across > 0.5 and min(one[3], other[3]) - max(one[2], other[2]) > slack


def unbroken(lines):
    """The text as it was, if each line ends between words, or after a hyphen or a slash."""
    return re.sub(r"(?<=\w[-/])\n", "", "\n".join(lines)).replace("\n", " ")


def check_typography(drawn, finding):
    lines = [line for text in drawn["texts"] for line in text if line[0]]
    width, height = drawn["size"]
    for text, (left, right, top, bottom) in lines:
        assert min(left, top, width - right, height - bottom) >= 0, f"{text!r} is cut"
    slack = 0.2 * min(box[3] - box[2] for _, box in lines)
    for (one, box), (other, other_box) in combinations(lines, 2):
        assert not overlap(box, other_box, slack), f"{one!r} lies on {other!r}"
    for text, box in lines:
        assert not any(overlap(box, mark, slack) for mark in drawn["marks"]), text
    if finding.forest and finding.forest.width:
        assert width * 25.4 / 96 == pytest.approx(finding.forest.width, abs=0.05)
    whole = {unbroken(line for line, _ in text) for text in drawn["texts"]}
    if not finding.forest or finding.forest.shows("studies"):
        assert {study.label for study in finding.analysis.studies} <= whole


def is_rounding_of(text, value):
    text = text.replace("−", "-").replace(",", "").replace("∞", "inf")
    if "e" in text or text in ("inf", "0"):
        return float(text) == pytest.approx(value, rel=0.05, abs=1e-15)
    return abs(float(text) - value) <= 0.5001 * 10.0 ** -len(text.partition(".")[2])


def tabulated(finding):
    """Every estimate and interval of summary.csv and comparators.csv, by a word of its label."""
    row = summary_row(finding)
    found = {
        it["method"]: [it["estimate"], it["ci_low"], it["ci_high"]]
        for it in comparator_rows(finding)
    }
    found["exact"] = [row["ratio"], row["ratio_low"], row["ratio_high"]]
    found["any"] = [row["ratio"], row["any_low"], row["any_high"]]
    found["prediction"] = [row["prediction_low"], row["prediction_high"]]
    return found


def expected_numbers(label, finding, part):
    table = tabulated(part)
    if (name := label.partition(",")[0]) in table:
        return table[name]
    if re.match(r"Subtotal$|Total \((fixed|random)", label):
        return table[finding.primary_name]
    if label.startswith("Prediction"):
        method = finding.primary and finding.primary.comparator
        return [method.prediction_low, method.prediction_high] if method else table["prediction"]
    if label.startswith("Weighted"):
        return part.weighted[2:5]
    if "one common effect" in label.lower():
        return table["Exact-CE"]
    return table["any" if "any het" in label.lower() and part.any_heterogeneity else "exact"]


def check_numbers(drawn, finding):
    data = figure_of(finding, "forest").data
    printed = [line for text in drawn["texts"] for line, _ in text]
    kinds = [column["kind"] for column in data["columns"]]
    studies = {study.label[:2]: at for at, study in enumerate(finding.analysis.studies)}
    effects = finding.primary.study_effects if finding.primary else finding.study_ratios
    part, ticks = finding, [it for it in data["foot"] if it["is"] == "tick"]
    for row in data["rows"]:
        cell = row["cells"][0]
        label = cell if isinstance(cell, str) else unbroken(cell)
        if row["role"] == "heading":
            part = finding.subgroups["AB".index(label[0])]
        elif {"y": row["y"] - row["height"] // 2 - 4} in data["rules"]:
            part = finding
        if row["role"] == "study":
            numbers, study = (
                effects[studies[label[:2]]],
                finding.analysis.studies[studies[label[:2]]],
            )
            counts = [f"{study[1]}/{study[2]:,}", f"{study[3]}/{study[4]:,}"]
            shown = [it for it in row["cells"] if re.fullmatch(r"\d+/[\d,]+", str(it))]
            assert shown in ([], counts)
            assert set(shown) <= set(printed)
        elif "span" in row:
            numbers = expected_numbers(label, finding, part)
        if "span" not in row:
            continue
        if "result" in kinds:
            cell = row["cells"][kinds.index("result")]
            assert cell in printed
            texts = re.sub("[()]| to", "", cell).split()
            assert all(map(is_rounding_of, texts, numbers)), (label, cell, numbers)
            assert len(texts) == len(numbers)
        for fraction, limit in zip(row["span"], numbers[-2:], strict=True):
            place = read_off(ticks, fraction)
            has_arrow = fraction in (0, 1) and row["open"][int(fraction)]
            is_beyond = has_arrow and (limit > place) == fraction
            assert is_beyond or place == pytest.approx(limit, rel=0.02, abs=1e-3), label


def read_off(ticks, fraction):
    """The value at a place on the axis, as a reader would take it from the outermost labels."""
    first, *_, last = sorted(ticks, key=lambda tick: tick["at"])
    low, high = (float(it["text"][0].replace("−", "-").replace(",", "")) for it in (first, last))
    part = (fraction - first["at"]) / (last["at"] - first["at"])
    return low * math.pow(high / low, part) if low > 0 else low + (high - low) * part


@pytest.mark.parametrize("examples", [12, pytest.param(120, marks=pytest.mark.long)])
def test_no_text_is_cut_or_overprinted_and_each_number_is_its_tables(page, examples):
    drawings = []

    @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
    @given(findings().filter(lambda finding: finding.status == "ok"))
    def check(finding):
        drawings.append(drawn := page.evaluate(MEASURE, drawing_of(finding, "forest").svg()))
        check_typography(drawn, finding)
        check_numbers(drawn, finding)

    check()
    assert len(drawings) == examples
