"""The page's actions, sent as a tab sends them."""

import io
import json
import re
import zipfile

import pytest

from tests.app.samples import (
    BY_ARM,
    REVMAN,
    TRIALS,
    TWO_OUTCOMES,
    UNSETTLED,
    WITH_BIAS,
    record,
    workbook,
)
from tests.app.support import Tab
from tests.support import shared
from xrrmeta._settings.analysis import AnalysisSettings


def set_role(tab, column, role):
    sheet = tab.sheet
    tab.act("set_role", place=sheet["place"], column=sheet["columns"].index(column), role=role)


def take_offer(tab, treated):
    sheet = tab.sheet
    offer = next(it for it in sheet["offers"] if treated in it["label"])
    tab.act("take_offer", place=sheet["place"], offer=offer["flags"])


def box(tab, name):
    return next(it for group in tab.view["boxes"].values() for it in group if it["name"] == name)


def test_each_edit_changes_the_studies_and_is_put_in_words(tab):
    tab.add("trials.csv", TRIALS)
    key = tab.outcomes[0]["key"]
    tab.act("name_arm", outcome=key, arm=0, name="Aspirin", everywhere=False)
    tab.act("swap_arms", outcome=key, everywhere=False)
    tab.edit("correct_count", "Abel", position=1, typed="1,000")
    tab.edit("tick_study", "Cruz", included=False)
    assert (tab.totals, tab.outcomes[0]["arms"]) == (["12/181 3/1,083"], ["", "Aspirin"])
    assert tab.outcomes[0]["edits"] == [
        "The arms were swapped. The treated arm is the one that was read as control.",
        "The control arm was named 'Aspirin'.",
        "In 'Abel', the control arm was corrected from 1/100 to 1/1000.",
        "'Cruz' is left out, since it was unticked.",
    ]
    tab.act("name_arm", outcome=key, arm=0, name="", everywhere=False)
    tab.act("swap_arms", outcome=key, everywhere=False)
    tab.edit("correct_count", "Abel", position=1, typed="100")
    tab.edit("tick_study", "Cruz", included=True)
    assert (tab.totals, tab.outcomes[0]["edited"]) == (["3/243 15/243"], False)


def test_one_name_goes_to_every_analysis_of_the_arms_whatever_each_had(tab):
    tab.add("two.csv", TWO_OUTCOMES)
    first = tab.outcomes[0]
    tab.act("name_arm", outcome=first["key"], arm=1, name="Sham", everywhere=True)
    tab.act("swap_arms", outcome=first["key"], everywhere=True)
    assert [it["arms"][0] for it in tab.outcomes] == ["Sham", "Sham"]
    assert tab.totals == ["14/444 3/445", "20/444 6/445"]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [("101", "101 events among 100 patients"), ("1.5", "not a whole"), ("", "number is needed")],
)
def test_a_count_that_cannot_be_used_stays_in_view_and_blocks_every_run(tab, app, typed, fault):
    tab.add("trials.csv", TRIALS)
    tab.edit("correct_count", "Abel", position=0, typed=typed)
    study = tab.outcomes[0]["studies"][0]
    assert (study["typed"], fault in study["fault"]) == ({"0": typed}, True)
    assert "Mend the counts of 'Abel'" in tab.attempt("start", kind="word")
    assert app.request("POST", "job").status == 400
    tab.edit("tick_study", "Abel", included=False)
    assert tab.view["blockers"] == []


def test_a_row_that_the_file_got_wrong_or_left_empty_can_be_mended(tab):
    tab.add("trials.csv", TRIALS + "Diaz,90,9,1,90\nEze,NR,40,2,40\n")
    assert tab.outcomes[0]["invalid"]
    assert "fault in its counts" in tab.view["blockers"][0]
    tab.edit("correct_count", "Diaz", position=0, typed="9")
    tab.edit("correct_count", "Diaz", position=1, typed="90")
    tab.edit("correct_count", "Eze", position=0, typed="1")
    assert (tab.totals, tab.view["blockers"]) == (["13/373 18/373"], [])


def test_a_marked_row_is_no_longer_said_to_be_used_once_it_is_unticked(tab):
    tab.add("trials.csv", WITH_BIAS.replace("Bias", "Status").replace("high", "Excluded"))
    (note,) = tab.view["files"][0]["notes"]
    assert note.endswith("'Brun' in row 3 is meant to be used. Untick a study to leave it out.")
    tab.edit("tick_study", "Brun", included=False)
    assert tab.view["files"][0]["notes"] == []
    said = tab.app.request("GET", f"{tab.finish()}problems.csv").body.decode()
    assert ("unticked" in said, "meant to be used" in said) == (True, False)


def test_an_edit_stays_with_its_count_when_the_sheet_is_read_the_other_way_round(tab):
    tab.add("trials.csv", TRIALS)
    tab.edit("correct_count", "Abel", position=0, typed="4")
    set_role(tab, "events_treated", "events_control")
    assert tab.totals == ["15/243 6/243"]


def test_an_edit_that_no_longer_fits_is_undone_with_a_notice(tab):
    tab.add("arms.csv", BY_ARM)
    place = tab.sheet["place"]
    tab.act("set_side", place=place, arm="High", side="")
    tab.act("confirm_roles", place=place)
    tab.edit("correct_count", "Abel", position=0, typed="4")
    tab.act("set_side", place=place, arm="High", side="treated")
    assert tab.totals == ["6/182 11/94"]
    assert "these edits were undone" in tab.notices


def test_two_drugs_never_have_their_events_and_totals_crossed(tab):
    tab.add("two_drugs.xlsx", shared("data/faults/reading/two_drugs.xlsx").read_bytes())
    take_offer(tab, "Ticagrelor")
    assert tab.totals == ["43/4,730 45/2,356"]
    set_role(tab, "Prasugrel Events", "events_treated")
    assert tab.totals == ["45/2,356 43/4,730"]
    set_role(tab, "Prasugrel Total", "n_control")
    assert tab.totals == ["43/4,730 45/2,356"]


def test_two_drugs_and_two_outcomes_stay_two_analyses_whichever_way_round(tab):
    name = "two_drugs_two_outcomes.xlsx"
    tab.add(name, shared(f"data/faults/reading/{name}").read_bytes())
    take_offer(tab, "Apixaban")
    forward = ["35/2,913 56/2,908", "47/2,913 80/2,908"]
    assert tab.totals == forward
    set_role(tab, "Warfarin bleeds", "events_treated")
    assert tab.totals == ["56/2,908 35/2,913", "80/2,908 47/2,913"]
    set_role(tab, "Apixaban N", "n_treated")
    set_role(tab, "Year", "")
    assert (tab.totals, tab.view["blockers"]) == (forward, [])


@pytest.mark.parametrize("column", TWO_OUTCOMES.partition("\n")[0].split(","))
def test_no_change_of_one_role_silently_crosses_the_arms_or_drops_an_outcome(tab, column):
    tab.add("two.csv", TWO_OUTCOMES)
    right = (["3/445 14/444", "6/445 20/444"], ["14/444 3/445", "20/444 6/445"])
    for role in ["", *(role for _, group in tab.view["roleChoices"] for role, _ in group)]:
        set_role(tab, column, role)
        if tab.sheet["draft"]:
            assert tab.view["blockers"], role
        elif role not in ("review", "comparison", "outcome"):  # These divide the rows, as asked.
            assert tab.totals in right, role
        tab.act("reset_sheet", place=tab.sheet["place"])


@pytest.mark.parametrize(
    ("columns", "caution"),
    [
        (["A deaths", "B N", "B deaths", "A N"], "seems to belong to the other arm"),
        (["A deaths", "A N", "B bleeds", "B N"], "seems to be another outcome"),
        (["A deaths", "A N", "B deaths", "B N"], "holds 2 analyses"),
    ],
)
def test_doubtful_roles_wait_for_the_user_to_confirm_them(tab, columns, caution):
    names = {"A": "Zorumab", "B": "Velastin"}
    tab.add("two.csv", TWO_OUTCOMES.replace("Drug", names["A"]).replace("Placebo", names["B"]))
    roles = ("events_treated", "n_treated", "events_control", "n_control")
    for column, role in zip(columns, roles, strict=True):
        set_role(tab, names[column[0]] + column[1:], role)
    assert caution in " ".join(tab.sheet["draft"]["cautions"])
    assert (tab.totals, "Finish or discard" in tab.view["blockers"][0]) == ([], True)
    tab.act("confirm_roles", place=tab.sheet["place"])
    assert len(tab.totals) == 1


def test_choices_go_with_their_file_and_the_method_stays(tab):
    tab.add("pasted.tsv", TRIALS)
    set_role(tab, "events_treated", "events_control")
    tab.edit("tick_study", "Abel", included=False)
    tab.act("choose", name="person_time", typed=True, file="pasted.tsv")
    tab.act("choose", name="baseline_risk", typed="2%")
    tab.act("choose", name="confidence_level", typed="90")
    tab.act("remove_files", names=["pasted.tsv"])
    tab.add("pasted.tsv", TRIALS)
    assert tab.totals == ["3/243 15/243"]
    assert tab.settings == {"preset": "review", "guess_arms": False, "confidence_level": 0.9}


def test_a_records_patterns_neither_read_a_sheet_nor_outlive_the_record(tab):
    tab.add("record.json", record(0))
    tab.act("choose", name="treated_arms", typed="placebo")
    tab.act("choose", name="control_arms", typed="drug*")
    tab.add("arms.csv", "study,arm,events,n\nAbel,Drug,1,50\nAbel,Placebo,6,52\n")
    assert tab.totals[:2] == ["1/50 6/52", "2/100 9/100"]
    tab.act("remove_files", names=["record.json"])
    assert tab.settings == {"preset": "review", "guess_arms": False}


def test_a_file_never_replaces_one_of_its_name(tab):
    tab.add("a.csv", TRIALS)
    tab.add("a.csv", TRIALS)
    assert "with the same contents" in tab.notices
    tab.add("A.csv", TRIALS.replace("Abel,1", "Abel,2"))
    assert "the new one is 'A (2).csv'" in tab.notices
    assert sorted(tab.totals) == ["3/243 15/243", "4/243 15/243"]


def test_a_refusal_is_in_the_words_of_the_screen(tab):
    tab.add("book.xlsx", workbook(Deaths=TRIALS.replace("Abel,1,", "Abel,1.5,"), Other=UNSETTLED))
    for name, typed in [
        ("nu_points", "0"),
        ("max_tau", "x"),
        ("model", "beta"),
        ("measure", "odds_ratio"),
        ("tau_prior", "halfnormal:50"),
    ]:
        tab.act("choose", name=name, typed=typed)
    assert len(tab.view["blockers"]) == 4
    assert "your choice under “Model”" in box(tab, "measure")["refusal"]
    file = tab.view["files"][0]
    texts = [
        *tab.view["blockers"],
        *(it["help"] for group in (*tab.view["boxes"].values(), file["boxes"]) for it in group),
        *(sheet["question"] for sheet in file["sheets"]),
        *(study["fault"] for study in tab.outcomes[0]["studies"]),
    ]
    names = "|".join(name for name in AnalysisSettings.model_fields if "_" in name)
    assert [text for text in texts if re.search(rf"`|--\w|\w=\w|{names}", text)] == []


def test_the_page_starts_from_the_review_preset_and_a_method_chosen_by_name_is_that_method(tab):
    tab.add("trials.csv", TRIALS)
    assert (box(tab, "preset")["value"], box(tab, "model")["value"]) == ("review", "normal")
    assert "published XRRmeta method" in dict(box(tab, "preset")["choices"])["paper"]
    tab.act("choose", name="max_tau", typed="0,5")
    assert "departed from this method" in box(tab, "preset")["help"]
    tab.act("choose", name="preset", typed="paper")
    assert "Most heterogeneity" in tab.notices
    assert tab.settings == {"preset": "paper", "guess_arms": False}


def test_a_slip_that_would_leave_a_file_unread_is_refused_and_costs_no_edit(tab):
    tab.add("book.xlsx", workbook(Deaths=TRIALS))
    tab.edit("tick_study", "Abel", included=False)
    tab.act("choose", name="sheet", typed="Daeths", file="book.xlsx")
    assert "'Deaths'" in tab.view["blockers"][0]
    assert tab.totals == ["2/143 8/142"]


def test_each_sheet_is_divided_by_the_chosen_columns_that_it_has(tab):
    tab.add("book.xlsx", workbook(Deaths=WITH_BIAS, Bleeds=TRIALS))
    assert tab.view["files"][0]["subgroupColumns"] == [["Subgroup", False], ["Bias", False]]
    tab.edit("tick_study", "Abel", included=False)
    tab.act("form_subgroups", file="book.xlsx", columns=["Subgroup", "Bias"])
    divided, whole = ([(it["subgroup"], it["studies"]) for it in o["totals"]] for o in tab.outcomes)
    assert divided == [("", 3), ("EU", 1), ("Asia", 2), ("low", 2), ("high", 1)]
    assert whole == [("", 3)]


def test_a_name_that_matches_no_study_in_use_blocks_the_run(tab):
    tab.add("trials.csv", WITH_BIAS)
    tab.act("choose", name="exclude", typed="Bias = unclear")
    assert "Column 'Bias' holds 'low', 'high'" in box(tab, "exclude")["refusal"]
    tab.act("choose", name="exclude", typed="Bias = high")
    tab.act("choose", name="without", typed="Abel")
    assert (tab.totals, tab.view["blockers"]) == (["5/233 13/243"], [])
    tab.edit("tick_study", "Abel", included=False)
    assert "Mend “Also analyse without”. It names 'Abel'" in tab.attempt("start", kind="report")


def test_a_script_keeps_the_released_defaults(app):
    app.ask("PUT", "files?name=a.csv", TRIALS)
    assert app.ask("GET", "state")["settings"] == {}
    assert box(Tab(app), "preset")["value"] == "paper"


def test_an_action_on_an_outdated_view_is_refused(tab, app):
    tab.add("review.rm5", REVMAN)
    other = Tab(app)
    tab.act("swap_arms", outcome=tab.outcomes[0]["key"], everywhere=False)
    assert "another tab" in other.attempt("start", kind="word")
    assert (other.totals, other.job["running"]) == (["3/150 9/150"], False)


def saved_work(config="{}", **others):
    members = {"README.txt": "Made by xrrmeta 0.2.0.", "config.yaml": config, **others}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return file.getvalue()


def test_the_zip_of_a_release_is_restored_with_its_method(tab):
    columns = {"events_treated": "r1", "n_treated": "n1", "events_control": "r2", "n_control": "n2"}
    config = json.dumps({"max_tau": 0.5, "per_file": {"input/a.csv": {"columns": columns}}})
    saved = saved_work(config, **{"input/a.csv": UNSETTLED})
    assert tab.add("xrrmeta-everything.zip", saved) is None
    assert tab.totals == ["14/180 3/183"]
    assert (box(tab, "preset")["value"], box(tab, "max_tau")["value"]) == ("paper", "0.5")
    assert "would replace what is here" in tab.add("xrrmeta-everything.zip", saved)


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({}, "holds no data files"),
        ({"config": "outdir: elsewhere", "input/a.csv": TRIALS}, "Unknown setting"),
        ({"config": "[", "input/a.csv": TRIALS}, "damaged"),
        ({"edits.json": '{"format": 2}', "input/a.csv": TRIALS}, "a later xrrmeta"),
        ({"input/a.csv": TRIALS, "input/more/b.csv": TRIALS}, "must name no folder"),
    ],
)
def test_a_damaged_zip_is_refused_and_leaves_nothing(tab, app, members, reason):
    assert reason in tab.add("work.zip", saved_work(**members))
    assert tab.view["names"] == []
    assert not [*app.scratch.glob("*/arrivals/*"), *app.scratch.rglob("b.csv")]
