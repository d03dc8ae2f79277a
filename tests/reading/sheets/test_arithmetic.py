"""A reading that the sheet's own numbers contradict is not used."""

import pytest

from tests.reading.helpers import TABLE, problems, reasons, refusal, table

COMMON = [(20, 100, 30, 90), (10, 50, 25, 60)]


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("total", 190, 110),
        ("tot_t,tot_c", "100,90", "50,60"),
        ("pct_t,pct_c", "20,33.3", "20,41.7"),
        ("RR", 0.6, 0.48),
    ],
)
def test_n_is_shown_to_be_the_non_events(read, column, first, second):
    text = f"study,ev_t,n_t,ev_c,n_c,{column}\nA,20,80,30,60,{first}\nB,10,40,25,35,{second}"
    assert table(read(text)) == COMMON


def test_sizes_that_the_numbers_bear_out_give_no_warning(read):
    reading = read(
        "study,ev_t,n_t,pct_t,risk_t,ev_c,n_c,total,RR\n"
        "A,20,100,20,25,30,90,190,0.6\nB,10,50,20,25,25,60,110,0.48"
    )
    assert table(reading) == COMMON
    assert not problems(reading, "warning")


def test_a_size_below_the_events_is_offered_as_non_events(read):
    message = refusal(read("study,ev_t,n_t,ev_c,n_c\nA,90,10,80,20\nB,40,10,35,25"))
    assert message.endswith("'A' as treated 90/100, control 80/100")


def test_yes_and_no_outrank_sizes_that_are_mislabelled(read):
    text = (
        "study,N.NO.DRUG,CTRL.YES,CTRL.N,N.DRUG,DRUG.YES,DRUG.NO\n"
        "A,100,4,86,90,1,99\nB,50,3,57,60,2,48"
    )
    assert table(read(text)) == TABLE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "ev_t,nonev_t,n_t,ev_c,nonev_c,n_c\n1,70,100,4,70,90\n2,30,50,3,30,60",
            "do not add up to the size",
        ),
        ("ev_t,n_t,pct_t,ev_c,n_c\n1,100,40,4,90\n2,50,55,3,60", "percentages in 'pct_t'"),
        ("a,b,c,d,n1,n2\n1,4,99,86,100,90\n2,3,48,57,50,60", "'n1' is the sum of 'a' and 'c'"),
        ("e1,n1,e2,n2,RR\n4,90,1,100,0.225\n3,60,2,50,0.8", "of arm 2 against arm 1"),
        ("event.c,n1,event.e,n2\n4,90,1,100\n3,60,2,50", "which size is which"),
    ],
)
def test_a_contradiction_is_refused_with_the_right_reading_on_offer(read, text, cause):
    message = refusal(read(text))
    assert cause in message
    assert "as treated 1/100, control 4/90" in message


def test_a_stated_effect_says_which_arm_is_treated(read):
    reading = read("ev_heparin,n_heparin,ev_asa,n_asa,logRR\n4,90,1,100,-1.492\n3,60,2,50,-0.223")
    assert table(reading) == TABLE
    assert "effects of 'logRR'" in reasons(reading, "warning")


def test_effects_against_the_names_are_warned_about(read):
    reading = read("ai,n1i,ci,n2i,RR\n1,100,4,90,4.44\n2,50,3,60,1.25")
    assert table(reading) == TABLE
    assert "are the inverse" in reasons(reading, "warning")


@pytest.mark.parametrize(
    ("columns", "first", "second"),
    [
        ("x_ev_t,x_n_t,x_ev_c,x_n_c", "3,150,7,150", "3,150,7,150"),
        ("ev_both,n_both", "5,190", "5,110"),
        ("diabetes_t,diabetes_c", "30,20", "10,12"),
    ],
)
def test_pooled_columns_and_traits_are_not_arms_or_outcomes(read, columns, first, second):
    text = f"deaths_t,n_t,deaths_c,n_c,{columns}\n1,100,4,90,{first}\n2,50,3,60,{second}"
    assert table(read(text.replace("deaths", "ev") if "ev_" in columns else text)) == TABLE


def test_those_analysed_are_the_size(read):
    reading = read("ev_t,n_rand_t,n_analysed_t,ev_c,n_rand_c,n_analysed_c\n1,105,100,4,95,90")
    assert table(reading) == TABLE[:1]
    assert "Assumed: 'n_analysed_t' is read as the size" in reasons(reading, "warning")


@pytest.mark.parametrize(
    "header", ["m1,s1,n1,m2,s2,n2", "pain_t,sd_t,n_t,pain_c,sd_c,n_c", "Me,Se,Ne,Mc,Sc,Nc"]
)
def test_whole_means_are_not_events(read, header):
    assert "do not settle" in refusal(read(f"study,{header}\nA,10,2,100,12,3,90"))
