"""Public files as their publishers save them. The counts come from a separate pandas script."""

import pytest

from tests.support.cli import at
from tests.support.paths import outside

KOREA = [
    "--consequence",
    "사망합계(선원+여객+기타)",
    "--consequence",
    "실종합계(선원+여객+기타)",
    "--date",
    "해양사고발생시간",
]
PHMSA = "phmsa_gas_distribution_1986_2004.xlsx"


def counts(output):
    return [at(output["curve"], n, "count") for n in (1, 2, 10)], output["total"]


@pytest.mark.parametrize(
    ("name", "options", "expected", "warning"),
    [
        ("korea_kmst_2019_2023.xlsx", [*KOREA, "--id", "사건번호", "--merge", "sum"], ([440, 42, 1], 537), ""),
        ("korea_kmst_2019_2023.xlsx", ["--merge", "sum"], ([440, 42, 1], 537), ""),
        (
            "maib_vessels_2021_2024.csv",
            ["--id", "occurrence_id", "--merge", "max"],
            ([76, 4, 0], 81),
            "A few early dates",
        ),
        (
            "uscg_boating_deaths_1995_2012.csv",
            ["--id", "BARDID", "--id", "Year", "--merge", "count"],
            ([8540, 914, 0], 9675),
            "",
        ),
        (PHMSA, [], ([200, 46, 1], 306), "2004, looks incomplete"),
        (
            "helcom_baltic_1989_2023.csv",
            ["--consequence", "Pollu_t", "--unit", "tonnes"],
            ([14, 11, 4], pytest.approx(270.2909)),  # With the cells “0,09 t” and “0.2 MT”.
            "2,632 cells of “Pollu_t” are unknown",
        ),
        ("imo_export_lookalike.csv", [], ([3, 2, 1], 227), "7 cells of"),
    ],
)
def test_counts(cli, name, options, expected, warning):
    output = cli.json("fn", outside(f"real/{name}"), *options)
    assert counts(output) == expected
    assert warning in " ".join(output["warnings"])


def test_mileage_as_exposure(cli):
    fleet = [
        outside(f"real/{PHMSA}"),
        "--fleet",
        outside("real/phmsa_gas_distribution_mileage.csv"),
        "--years",
        "1986-2003",
    ]
    assert "DISTRIBUTION MAIN MILEAGE" in cli.refusal("fn", *fleet)
    output = cli.json("fn", *fleet, "--fleet-column", "TOTAL DISTRIBUTION MAIN AND ESTIMATED SERVICE MILEAGE")
    assert (counts(output), output["exposure"], output["units"]["exposure"]) == (
        ([195, 46, 1], 301),
        29_697_147,
        "mile-year",
    )


@pytest.mark.parametrize("name", ["maib_occurrences_sample.csv", "uscg_boating_deaths_1995_2012.csv"])
def test_no_deaths_column_is_guessed_where_there_is_none(cli, name):
    assert "--consequence" in cli.refusal("fn", outside(f"real/{name}"))


def test_repeated_ids_are_pointed_out(cli):
    assert "--merge" in " ".join(cli.json("fn", outside("real/maib_vessels_2021_2024.csv"))["warnings"])
