"""The top of the report of a safety record."""

from collections.abc import Sequence

from xrrmeta._common.trials import count_trials
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.charts.volcano_chart import volcano
from xrrmeta._presentation.pages.markup import asset, render
from xrrmeta._presentation.pages.section import Section
from xrrmeta._presentation.words import screen_table
from xrrmeta._presentation.words.screen_table import Screened, Term
from xrrmeta._records import Trial


def screen_section(pairs: Sequence[tuple[Term, Adjusted]], trials: Sequence[Trial]) -> Section:
    terms = [Screened(*pair) for pair in pairs]
    figure = volcano(terms)
    html = render(
        "screen.html",
        trial_count=count_trials(trials),
        trials=screen_table.trials_table(trials),
        overview=screen_table.overview(terms),
        cautions=screen_table.cautions(terms[0].term),
        figure=figure,
        header=screen_table.header(terms[0].term),
        notes=screen_table.notes(terms[0].term),
    )
    classes = [
        [name, [[it.term.id, it.verdict, *it.line[:2]] for it in members]]
        for name, members in screen_table.by_organ_class(terms)
    ]
    data = {
        "classes": classes,
        "signals": screen_table.SIGNALS,
        "tooFew": screen_table.TOO_FEW,
    }
    return Section(html, asset("screen.css"), asset("screen.js"), data, {"volcano": figure})
