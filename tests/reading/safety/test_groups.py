"""Groups of terms, and subgroups of patients."""

import pandas as pd
import pytest

from tests.reading.helpers import reasons, tables
from tests.reading.safety.made_up import adsl, record, save, screen, terms
from tests.support import run
from xrrmeta import InputError
from xrrmeta._settings.reading import ReadSettings

GROUPS = "group,term\nInfection or rash,sepsis\nInfection or rash,Rash\nInfection or rash,Boil\n"
ARM_FLAGS = ["--treated-arms", "Drug", "--control-arms", "Placebo"]


def test_a_group_goes_from_its_file_to_the_results_and_follows_an_edit(tmp_path):
    (save(tmp_path) / "groups.csv").write_text(GROUPS)
    words = ["analyze", ".", *ARM_FLAGS, "--adverse-events", "all", "--term-groups", "groups.csv"]

    def group():
        run("xrrmeta", *words, "--report", "out", "--step", "0.05", cwd=tmp_path)
        row = pd.read_csv(tmp_path / "out/summary.csv", index_col="analysis").loc[
            "Infection or rash"
        ]
        return row.organ_class, row.events_treated, row.events_control

    assert group() == ("Groups of terms", 2, 2)
    told = (tmp_path / "out/problems.csv").read_text()
    assert "No patient had 1 of this group's 3 terms: 'Boil'." in told
    (tmp_path / "groups.csv").write_text(GROUPS.replace("sepsis", "Acne"))
    assert group() == ("Groups of terms", 0, 1)


def test_a_group_with_the_name_of_a_term_stays_apart(tmp_path):
    found = terms(screen(save(tmp_path), term_groups={"Rash": ["Rash", "Sepsis"]}))
    assert found["Rash (group)"] == [(1, 3, 1, 2)]


def test_a_registrys_counts_are_never_added_into_a_group(tmp_path):
    reading = screen(save(tmp_path), record(), term_groups={"Infections": ["Sepsis"]})
    assert not reading.analyses
    assert "`term_groups` needs patient-level data" in reasons(reading, "unreadable")


@pytest.mark.parametrize(
    ("content", "why"),
    [("name,term\nA,B\n", "columns `group` and `term`"), ("group,term\nA,\n", "in row 2")],
)
def test_a_faulty_table_of_groups_is_refused(tmp_path, content, why):
    (tmp_path / "groups.csv").write_text(content)
    with pytest.raises(InputError, match=why):
        ReadSettings.parse({"term_groups": str(tmp_path / "groups.csv")})


def test_whoever_is_in_no_subgroup_is_named(tmp_path):
    patients = adsl().assign(REGION1=["NA", "EU", "", "NA", "NA", "EU"])
    reading = screen(save(tmp_path, adsl=patients), record(), subgroup_by="region1")
    sepsis = {part: table for (term, part), table in tables(reading).items() if term == "Sepsis"}
    assert sepsis == {"": [(1, 100, 1, 90), (1, 3, 1, 2)], "NA": [(1, 1, 1, 2)]}
    told = reasons(reading, "warning")
    assert "S1: Patients with no REGION1 are in none of its subgroups: 1." in told
    assert "S1: It is left out of the subgroups where REGION1 is 'EU'" in told
    assert "NCT00000001: It is in no subgroup" in told


def test_subgroups_are_in_their_natural_order_and_follow_swapped_arms(tmp_path):
    patients = adsl().assign(AGEGR1=[">80", "<65", "<65", "<65", ">80", ""])
    found = tables(screen(save(tmp_path, adsl=patients), subgroup_by="AGEGR1", swap_arms=True))
    assert list(found.items())[-2:] == [
        (("Sepsis", "<65"), [(0, 1, 0, 2)]),
        (("Sepsis", ">80"), [(1, 1, 1, 1)]),
    ]


def test_a_column_that_cannot_form_subgroups_is_refused(tmp_path):
    told = reasons(screen(tmp_path, record(), subgroup_by="SEX"), "unreadable")
    assert "needs patient-level data" in told
    told = reasons(screen(save(tmp_path), subgroup_by="SEX"), "unreadable")
    assert "no ADSL has that column. The columns are USUBJID, SAFFL, TRT01A" in told
    many = pd.concat([adsl()] * 6).assign(USUBJID=range(1, 37), AGE=range(36))
    told = reasons(screen(save(tmp_path, adsl=many), subgroup_by="AGE"), "unreadable")
    assert "whose 36 values are over the limit of 30 subgroups" in told
