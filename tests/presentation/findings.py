"""Real findings for the report's tests, each computed once."""

from dataclasses import replace
from functools import cache

from tests.support import paper_table
from xrrmeta._records import Analysis, Problem, Study
from xrrmeta._settings.workflow import AnalysisSettings
from xrrmeta._statistics.cautions import problems_of
from xrrmeta._statistics.finding import find

SMALL = ((3, 100, 0, 100), (4, 120, 1, 118), (0, 50, 0, 50))
MARKUP = "</script><img src=x onerror=alert(1)><!-- &amp; \"'{{7*7}}"


def analysis_of(table, labels=None, **fields):
    labels = labels or [f"Trial {number + 1}" for number in range(len(table))]
    studies = tuple(
        Study(label, *row, year=1990 + number)
        for number, (label, row) in enumerate(zip(labels, table, strict=True))
    )
    return Analysis(**{"review": "review", "analysis": "1", "studies": studies, **fields})


@cache
def found(table=SMALL, *, person_time=False, subsets=False, labels=None, **settings):
    analysis = analysis_of(table, labels, person_time=person_time)
    chosen = AnalysisSettings(
        **{"step": 0.01, **settings}, leave_one_out=subsets, cumulative=subsets
    )
    return next(find([[analysis]], chosen))


def infarction():
    return found(tuple(paper_table("rosiglitazone_mi")), replicates=2000)


def renamed(finding, **fields):
    finding = replace(finding, analysis=replace(finding.analysis, **fields))
    return replace(finding, problems=tuple(problems_of(finding)))


def invalid(reason="Row 3 has more events than patients."):
    analysis = analysis_of([], review="broken", problems=(Problem("invalid", reason, row=3),))
    return next(find([[analysis]], AnalysisSettings()))


def full_of_markup():
    names = ("review", "analysis", "name", "subgroup", "comparison")
    return renamed(
        found(subsets=True, search="grid", labels=("<b>&lt;x</b>", "</text>'+1+'", "<!--")),
        **dict.fromkeys(names, MARKUP),
        treated_label="<i>T</i>",
        control_label="]]>",
        problems=(Problem("left_out", MARKUP),),
    )
