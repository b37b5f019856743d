"""Tables in other words and languages than the importer's lists, with sums worked by hand."""

import random

import pytest
from pytest import approx

from tests.support.cli import messages
from tests.support.tree_tables import PLAIN, trees


@pytest.fixture
def csv(tmp_path):
    def write(text, name="in.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_an_ordinary_file_says_what_was_read_and_warns_of_nothing(cli, csv):
    output = cli.json("fn", csv(PLAIN), "--exposure", 100)
    assert (output["total"], output["warnings"]) == (16, [])
    assert "“Killed”" in (text := cli.run("fn", csv(PLAIN), "--exposure", 100)[1]) and "“Date”" in text


@pytest.mark.parametrize("word", ["Yhteensä", "Razem", "Összesen", "Jumlah", "המספר הכולל", ""])
def test_a_total_is_known_in_any_language_and_can_be_taken_in(cli, csv, word):
    path = csv(f"{PLAIN}{word},,16\nKeskiarvo,,4\n")
    output = cli.json("fn", path, "--exposure", 100)
    assert output["total"] == 16 and "a total or a summary beside a total: 6 and 7" in messages(output, "caveat")
    assert cli.json("fn", path, "--exposure", 100, "--take-in", 6, "--date", "none")["total"] == 32
    assert cli.json("fn", path, "--exposure", 100, "--leave-out", 2)["total"] == 15


def test_a_total_loss_that_happens_to_add_up_is_a_record(cli, csv):
    text = "Ship,Date,Damage,Killed\nA,2001-02-03,Partial,1\nB,2001-05-03,Partial,2\nC,2002-02-03,Total,3\n"
    assert cli.json("fn", csv(text))["total"] == 6


@pytest.mark.parametrize("seed", range(20))
def test_subtotals_never_change_the_sum(cli, csv, seed):
    rng, lines, total = random.Random(seed), ["Vessel,Date,Place,Deaths"], 0
    for year in range(2001, 2001 + rng.randint(2, 5)):
        deaths = [rng.randint(1, 40) for _ in range(rng.randint(2, 6))]
        lines += [f"V{year}{i},{year}-0{i + 1}-11,Port {i},{n}" for i, n in enumerate(deaths)]
        lines.append(f"{rng.choice(['', 'Ukupno'])},,,{sum(deaths)}")
        total += sum(deaths)
    assert cli.json("fn", csv("\n".join([*lines, f"Sveukupno,,,{total}"])))["total"] == total


def test_counts_beside_the_deaths_are_named_if_not_understood(cli, csv):
    output = cli.json("fn", csv("Year,Killed,Eltűnt\n2001,1,4\n2001,2,0\n2002,5,2\n"))
    assert output["total"] == 8 and "“Eltűnt”" in messages(output, "caveat")


@pytest.mark.parametrize(
    ("row", "doubt"),
    [("E,2002-08-01,9999", "code"), ("E,2002-08-01,374884", "more than any ship"), ("E,2092-08-01,1", "future")],
)
def test_the_implausible_is_questioned(cli, csv, row, doubt):
    assert doubt in messages(cli.json("fn", csv(PLAIN + row)), "caveat")


def test_a_record_broken_over_lines_is_joined(cli, csv):
    text = (
        "Ship\tStory\tDate\tKilled\nA\tfire\t2001-02-03\t1\nB\tsank in\na storm\t2001-05-03\t2\nC\tx\t2002-01-01\t4\n"
    )
    output = cli.json("fn", csv(text, "in.tsv"))
    assert (output["total"], output["accidents"]) == (7, 3) and "joined again" in messages(output)


def test_files_are_stacked_by_their_headings(cli, csv):
    output = cli.json("fn", csv(PLAIN), csv("KILLED,ship,date\n30,E,2003-01-01\n", "b.csv"))
    assert (output["total"], output["years"][-1]) == (46, 2003)
    assert "Give it once" in cli.refusal("fn", csv(PLAIN), csv(PLAIN, "copy.csv"))


def test_persons_are_joined_filtered_and_counted(cli, csv):
    events = csv("Sak,Date\n1,2001-01-01\n2,2002-01-01\n3,2002-02-01\n")
    persons = csv("Sak,Utfall\n1,Omkommet\n1,Reddet\n1,Omkommet\n2,Omkommet\n9,Omkommet\n", "persons.csv")
    how = "--join", persons, "--on", "Sak", "--id", "Sak", "--merge", "count", "--rows", "Utfall=Omkommet"
    output = cli.json("fn", events, *how)
    assert output["curve"]["n"] == [1, 2] and output["total"] == 4
    assert "matches nothing" in messages(output, "caveat")


BY_TYPE = "Year,Class,Killed\n2001,Tanker,1\n2002,Tanker,3\n2002,Ferry,10\n"
FLEETS = [
    "Year,Class,Ships\n2001,Tanker,100\n2001,Ferry,10\n2002,Tanker,300\n2002,Ferry,30\n",
    "Ships,2001,2002\nTankers,100,300\nFerries,10,30\n",
]


@pytest.mark.parametrize("fleet", FLEETS)
def test_each_type_takes_its_own_fleet(cli, csv, fleet):
    given = "fn", csv(BY_TYPE.replace("Class", "Category")), "--fleet", csv(fleet, "fleet.csv")
    whole = cli.json(*given)
    assert whole["pll"] == approx(14 / 440)
    table = next(listed for listed in whole["description"]["tables"] if listed["title"] == "Accidents by Category")
    assert table["columns"][1]["values"] == [400, 40]
    assert cli.json(*given, "--where", "Category=Ferry")["pll"] == approx(10 / 40)


def test_a_workbook_of_trees_in_two_shapes_comes_in_at_once(cli, tmp_path):
    items = cli.json("tree", trees(tmp_path / "trees.xlsx"))["items"]
    assert {name: item["pll"] for name, item in items.items()} == approx({"Collision": 0.102, "Fire": 0.5})


def test_s_is_the_least_of_its_stages_and_the_sides_are_averaged(cli, csv):
    text = "Case,Side,p,s_final,s_mom,s_int\n1,PS,1,0.9,0.5,1\n1,SB,1,1,1,0.7\n"
    output = cli.json("flooding", csv(text), "--persons", 100, "--evacuation", 60)
    assert output["attained_index"] == approx((0.45 + 0.7) / 2)


DOZEN = [3, 11, 2, 7, 19, 1, 5, 4, 23, 6, 8, 2]
DATED = "".join(f"Ship {chr(65 + i)},200{1 + i // 4}-0{1 + i % 4}-11,Ferry,{n}\n" for i, n in enumerate(DOZEN))
HEAD = "Ship,Date,Type,Deaths\n"


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("Ship,Deaths\n" + "".join(f"Ship {chr(65 + i)},{n}\n" for i, n in enumerate(DOZEN)) + "Yhteensä,91\n", 91),
        (HEAD + DATED + "Összesen,2001-2003,,91\n", 91),
        (HEAD + "Kaikki,,,91\n" + DATED, 91),
        (HEAD + DATED + "Keskiarvo,,,7.58\nSuurin,,,23\nYhteensä,,,91\n", 91),
        (HEAD + DATED + "M,2003-05-11,Ferry,20+\nYhteensä,,,111\n", 111),
        ("Ship,Date,Deaths\nA,2001-01-01,1\nB,2001-02-01,4\nAra,,5\nC,2002-01-01,3\nAra 2,,3\nGenel,,8\n", 8),
        ("Ship,Date,Place,Deaths,Injured\nA,2001-01-01,Oslo,1,10\nB,2002-01-01,2,40,\nC,2003-01-01,Rome,3,5\n", 4),
    ],
)
def test_what_is_no_record_is_left_out_and_listed(cli, csv, text, total):
    output = cli.json("fn", csv(text), "--exposure", 100, "--approximate")
    assert output["total"] == total and "left out on reading" in messages(output)


def test_a_bare_year_that_disagrees_with_whole_dates_is_asked_about(cli, csv):
    assert "“Sank”" in cli.refusal("fn", csv("Year,Sank,Deaths\n1960,2001-03-04,3\n1967,2002-03-04,11\n"))


def test_counts_beyond_the_injured_are_named(cli, csv):
    assert "Never found" in messages(
        cli.json("fn", csv("Year,Deaths,Injured,Never found\n2001,3,1,20\n2002,4,4,0\n")), "caveat"
    )


@pytest.mark.parametrize(
    ("fleet", "exposure"),
    [
        ("Year,Ships (hundreds)\n2001,12\n2002,13\n", 2500),
        ("Type,2001,2002\nTanker,100,110\nFerry,10,20\nTug,7,8\nKaikki,117,138\n", 255),
        ("Year,Type,Ships\n2001,Tanker,100\n2001,All ships,115\n2002,Tanker,110\n2002,All ships,135\n", 250),
        ("Indicator,2001,2002\nNumber of ships,100,110\nGross tonnage,50000,52000\nAverage age,12,13\n", 210),
    ],
)
def test_only_ships_are_added_to_a_fleet_and_each_once(cli, csv, fleet, exposure):
    assert cli.json("fn", csv(PLAIN), "--fleet", csv(fleet, "fleet.csv"))["exposure"] == exposure


def test_a_scale_in_the_title_is_pointed_out(cli, csv):
    fleet = csv("World fleet (thousands)\n\nYear,Ships\n2001,12\n2002,13\n", "fleet.csv")
    assert "units of 1,000" in messages(cli.json("fn", csv(PLAIN), "--fleet", fleet), "caveat")


def test_a_filter_on_rows_takes_the_types_own_fleet_too(cli, csv):
    assert cli.json("fn", csv(BY_TYPE), "--fleet", csv(FLEETS[0], "f.csv"), "--rows", "Class=Ferry")["exposure"] == 40


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Case,p,s_final,s_heeling\n1,0.5,1,0.8\n2,0.5,0.8,1\n", "s_heeling"),
        ("Case,p,GZmax,Range,Heel,Garage\n1,0.5,0.12,16,0,yes\n2,0.5,0.12,16,0,no\n", "Garage"),
    ],
)
def test_a_column_that_could_lower_s_is_named(cli, csv, text, named):
    assert named in messages(cli.json("flooding", csv(text), "--persons", 100, "--evacuation", 60), "caveat")
