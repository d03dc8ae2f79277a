"""Real findings for the report's tests, each computed once."""

from dataclasses import replace
from functools import cache

from tests.support import paper_table
from xrrmeta._common.trials import DEATHS
from xrrmeta._presentation.pages.part import blocks_of
from xrrmeta._presentation.pages.site import gather_report
from xrrmeta._presentation.tables.rows import TABLES, csv_text, gather_tables
from xrrmeta._records import Analysis, Problem, Published, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.cautions import problems_of
from xrrmeta._statistics.false_discoveries import adjust, with_qvalues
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
        found(
            SMALL + ((1, 9, 0, 9),) * 8,
            subsets=True,
            search="grid",
            labels=("<b>&lt;x</b>", "</text>'+1+'", "<!--", *"abcdefgh"),
        ),
        **dict.fromkeys(names, MARKUP),
        treated_label="<i>T</i>",
        control_label="]]>",
        problems=(Problem("left_out", MARKUP),),
    )


def write_report(findings, problems, outdir, trials=()):
    findings = list(findings)
    adjusted = adjust([finding.evidence for finding in findings], 0.05)
    gather_report(blocks_of(findings), adjusted, list(problems), trials, outdir)


def write_tables(findings, problems, outdir):
    findings = list(findings)
    texts = {name: csv_text(name, findings) for name in TABLES}
    gather_tables([texts], [finding.adjusted for finding in findings], problems, outdir)


SUBGROUPS = {
    "Children": ((3, 100, 9, 100), (1, 60, 6, 62), (2, 80, 7, 79)),
    "Adults": ((12, 200, 4, 190), (9, 150, 5, 150), (0, 20, 0, 20)),
}


@cache
def with_subgroups(label="Trial", **settings):
    """The overall finding, and then each subgroup's."""
    groups = {
        name: tuple(
            Study(f"{label} {name[0]}{at}", *row, subgroup=name) for at, row in enumerate(rows, 1)
        )
        for name, rows in SUBGROUPS.items()
    }
    shared = {"name": label, "published": Published("risk ratio", "MH")}
    family = [Analysis("review", "1", sum(groups.values(), ()), **shared)]
    family += [
        Analysis("review", "1", own, subgroup=name, **shared) for name, own in groups.items()
    ]
    chosen = AnalysisSettings(**{"model": "normal", "step": 0.01, "replicates": 1000, **settings})
    return list(find([family], chosen))


@cache
def screen(name="Rash"):
    """A harm, a benefit, a term with no effect, thirty with one event, and two with few."""
    tables = {
        name: [(9, 300, 0, 300)] * 8,
        "Stroke": [(1, 300, 12, 300)] * 8,
        "Nausea": [(5, 300, 5, 300)] * 8,
    }
    tables |= {f"Rare {number}": [(number % 2, 300, 1 - number % 2, 300)] for number in range(30)}
    tables |= {"Fall": [(0, 300, 6, 300)], DEATHS: [(1, 300, 1, 300)]}
    classes = {name: "Skin", "Stroke": "Nerves"}
    analyses = [
        [
            analysis_of(
                table, analysis=term, name=term, screened=True, organ_class=classes.get(term, "Gut")
            )
        ]
        for term, table in tables.items()
    ]
    return with_qvalues(list(find(analyses, AnalysisSettings(step=0.01, replicates=2000))))
