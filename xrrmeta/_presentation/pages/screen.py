"""The top of the report of a safety record."""

from collections.abc import Sequence
from typing import Any

from xrrmeta._common.trials import count_trials
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.charts.volcano_chart import volcano
from xrrmeta._presentation.pages.markup import asset, render
from xrrmeta._presentation.pages.section import Section
from xrrmeta._presentation.words import screen_sentences, screen_table
from xrrmeta._presentation.words.screen_terms import Screened, Term, by_organ_class, by_pvalue
from xrrmeta._records import Trial


def screen_section(pairs: Sequence[tuple[Term, Adjusted]], trials: Sequence[Trial]) -> Section:
    terms = [Screened(*pair) for pair in pairs]
    basis, figure = terms[0].term.basis, volcano(terms)
    html = render(
        "screen.html",
        trial_count=count_trials(trials),
        trials=screen_table.trials_table(trials),
        overview=screen_sentences.overview(terms),
        caution=screen_sentences.CAUTION,
        assumptions=screen_sentences.assumptions(basis),
        always_shown=[it.term for it in terms if it.term.is_always_shown],
        figure=figure,
        header=screen_table.header(basis),
        notes=screen_table.notes(basis),
    )
    data = {
        "terms": list(map(_row, by_pvalue(terms))),
        "classes": [name for name, _ in by_organ_class(terms)],
    }
    return Section(html, asset("screen.css"), asset("screen.js"), data, {"volcano": figure})


def _row(screened: Screened) -> dict[str, Any]:
    line = screen_table.line(screened)
    return {
        "id": screened.term.id,
        "organClass": screened.term.organ_class,
        "testable": screened.is_testable or screened.term.is_always_shown,
        "signal": screened.is_signal,
        "cells": line.cells,
        "reason": line.reason,
        "sentence": screen_sentences.about_term(screened),
    }
