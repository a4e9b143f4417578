import pytest

from banknet.errors import InputError
from banknet.measures.risk.scenarios.shocks import Target, read_shocks

TARGETS = [
    Target("country", "IT", "Italy", ("UCG.MI", "ISP.MI")),
    Target("country", "GB", "United Kingdom", ("BARC.L",)),
    Target("country", "TD", "Chad", ("CHAD",)),
    Target("bank", "UCG.MI", "UniCredit S.p.A.", ("UCG.MI",), ("UniCredit",)),
    Target("bank", "TD", "Toronto-Dominion", ("TD",)),
    Target("bank", "ALL", "Allstate", ("ALL",)),
    Target("bank", "A=B", "Crédit Alder", ("A=B",)),
    Target("all", "all", "all banks", ("UCG.MI", "TD", "ALL"), ("system",)),
]


@pytest.mark.parametrize(
    ("given", "label", "change"),
    [
        ("IT=-10%", "Italy", -0.1),
        (["italy = −7,5 %"], "Italy", -0.075),
        ("UK=+5%", "United Kingdom", 0.05),
        ("unicredit=-99.5%", "UniCredit S.p.A.", -0.995),
        ("bank:TD=0%", "Toronto-Dominion", 0),
        ("country:td=-.5%", "Chad", -0.005),
        ("A=B=-1%", "Crédit Alder", -0.01),
        ({"credit alder": -0.2}, "Crédit Alder", -0.2),
        ({"ITA": "-20%"}, "Italy", -0.2),
        ({"ALL": -0.1}, "Allstate", -0.1),
        ({"all": -0.1}, "all banks", -0.1),
    ],
)
def test_shocks_as_people_write_them(given, label, change):
    (shock,) = read_shocks(given, TARGETS)
    assert (shock.target.label, shock.change) == (label, pytest.approx(change))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("IT=-10", "with the percent sign, as in IT=-10%"),
        ("IT=-0.1", "with the percent sign, as in IT=-10%"),
        ("IT=-100%", "a fall must be less than 100%"),
        ({"IT": -1}, "a fall must be less than 100%"),
        ({"IT": -10}, "Numbers are fractions: write -0.1"),
        ({"IT": 10}, "Numbers are fractions: write 0.1"),
        ({"IT": float("nan")}, "must be a fraction"),
        ({"IT": True}, "must be a fraction"),
        ("IT=a lot", "is not a percentage"),
        ("IT", "needs a name and a change"),
        ("=-10%", "needs a name and a change"),
        (-0.1, "needs a name and a change"),
        ("IT=-10%,GB=-5%", "holds several shocks"),
        ({}, "at least one shock"),
        (["IT=-1%"] * 51, "the limit is 50"),
        ("Itly=-10%", "Did you mean 'Italy'"),
        ("Spain=-10%", "No bank of Spain is in this study"),
        ("TD=-10%", r"country:TD \(Chad\) or bank:TD \(Toronto-Dominion\)"),
    ],
)
def test_bad_shocks_get_the_cause_and_the_remedy(given, message):
    with pytest.raises(InputError, match=message):
        read_shocks(given, TARGETS)
