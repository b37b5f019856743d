"""What the importers notice: its kind, how it is saved, and how long it holds."""

import json

import pandas as pd
import pytest

import keelrisk
from app.core.findings import Stake
from app.core.tables import findings
from app.core.tables.reading_notes import saved_findings, source_findings, table_findings
from app.core.tables.table import TOTAL, Omission, ReadingNote, ReadOptions
from app.errors import QuestionError
from app.importing.builder import as_told, built
from app.importing.layout import drafts
from app.importing.reader import Document
from app.importing.records import CASUALTIES, FLEET
from app.study.storage import open_study, parse_study
from tests.support.paths import ROOT

PLAIN = "Ship,Date,Killed\nA,2001-02-03,1\nB,2002-02-03,2\nC,2003-02-03,4\n"
GROUPS = "Year,Crew killed,Passengers killed,Total killed,Size\n2001,1,2,3,7\n2002,0,4,4,9\n"


def read(text, **given):
    return drafts(CASUALTIES, Document(text.encode(), "in.csv"), ReadOptions(), given)[0]


def keys(item):
    return [finding.key.removeprefix("reading.") for finding in table_findings(item)]


@pytest.mark.parametrize(
    ("text", "key", "kind"),
    [
        (PLAIN + "Total,,7\n", "no_records", "note"),
        (PLAIN + ",,7\n", "taken_for_totals", "caveat"),
        (PLAIN + "D, the second,2003-01-01,8\n", "broken_rows", "caveat"),
        (PLAIN + "D,2003-01", "short_rows", "caveat"),
        (PLAIN.replace("Killed", "Crew killed"), "deaths_of_one_group", "caveat"),
        ("Year,Dead,Missing\n2001,1,2\n2002,0,4\n", "deaths_added", "note"),
        (PLAIN + 'D,2003-01-01,"2,966"\n', "decimal_mark_assumed", "caveat"),
        ("Date,Killed\n15/02/98,1\n15/02/99,2\n", "short_years", "note"),
    ],
)
def test_a_finding_keeps_its_key_and_kind_in_a_saved_study(cli, tmp_path, text, key, kind):
    (path := tmp_path / "in.csv").write_text(text, encoding="utf-8")
    first = cli.json("fn", path, "--save", saved := tmp_path / "saved.keelrisk")
    assert {finding["key"]: finding["kind"] for finding in first["findings"]}[f"reading.{key}"] == kind
    assert cli.json("run", saved)["findings"] == first["findings"]
    assert "--" not in saved.read_text(encoding="utf-8").replace(str(tmp_path), "")


LOSSES = "Loss,Year,Injured,Deaths\nPartial,2015,5,1\nPartial,2016,6,2\nPartial,2017,0,4\n"


@pytest.mark.parametrize(
    ("rows", "kinds"),
    [
        ("Total,2019,11,852", ["caveat"]),
        ("Total,2019,,", ["caveat"]),
        ("Total,,11,all", ["caveat"]),
        ("Total,,11,7\nEstonia,,,852", ["note", "caveat"]),
        ("\n,,,c. 852", ["caveat"]),
        ("Total,,99,7", ["note"]),
        ("Total,,11,", ["note"]),
        ("Total,,11,=SUM(D2:D4)", ["note"]),
        ("Subtotal,,11,7\nPartial,2018,1,9\nSubtotal,,1,9\nTotal,,12,16", ["note"]),
        ("\nSource: our own of 2019,,,", ["note"]),
    ],
)
def test_a_left_out_row_is_only_a_note_if_it_is_shown_to_hold_no_loss_of_its_own(rows, kinds):
    item = built(read(f"{LOSSES}{rows}\n"), {}, preview=True)  # As an older study holds it, with nothing asked.
    assert [finding.kind for finding in table_findings(item)] == kinds


def test_a_dated_total_that_does_not_add_up_is_asked_about(cli, tmp_path):
    (path := tmp_path / "in.csv").write_text(f"{LOSSES}Total,2019,11,852\n", encoding="utf-8")
    status, _, message = cli.run("fn", path, "--exposure", 100)
    assert status == 2 and "Row 5 is labelled as a total" in message and "--take-in and --leave-out" in message
    for answer, pll in (("--take-in", 8.59), ("--leave-out", 0.07)):
        assert cli.json("fn", path, "--exposure", 100, answer, 5)["pll"] == pytest.approx(pll)
    with pytest.raises(keelrisk.KeelRiskError, match="argument take_in"):
        keelrisk.Study().with_records("A", pd.read_csv(path), exposure=100)
    study = keelrisk.Study().with_records("A", pd.read_csv(path), exposure=100, take_in=[5])
    assert study.run()["A"].pll == pytest.approx(8.59)


@pytest.mark.parametrize("row", ["Total,2017,11,7", "Total,,11,852", "Total,2019,,", "Sum,Total 2017,11,852"])
def test_a_total_that_adds_up_or_is_unlike_an_accident_is_not_asked_about(row):
    assert built(read(f"{LOSSES}{row}\n"), {}).casualties.omissions


def test_a_total_is_checked_in_the_columns_that_are_chosen_now():
    item = built(read(LOSSES + "Total,,99,7\n"), {})
    (finding,) = table_findings(item.changed(casualties=item.casualties.with_role("severe", ["Injured"])))
    assert (finding.kind, finding.weight) == ("caveat", pytest.approx(99 / 110))


def test_ids_that_add_up_make_no_total_and_an_older_study_that_took_them_for_one_has_a_caveat():
    item = built(read("ID,Year,Type,Deaths\n1,2018,Fire,1\n2,2019,Fire,2\n3,2020,Col,7\n3,2020,Col,30\n"), {})
    assert not item.casualties.omissions
    older = item.casualties.with_omissions(Omission(row=row, reason=TOTAL) for row in (2, 3))
    (finding,) = table_findings(item.changed(casualties=older))
    assert finding.kind == "caveat"
    assert finding.message == "2 rows left out on reading, for looking like a total: 4 and 5. They could be records."


def test_a_finding_names_its_table_only_where_the_item_has_several():
    casualties = read(PLAIN + "Total,,7\n")
    (fleet,) = drafts(FLEET, Document(b"Year,Ships\n2001,5\n2002,6\n2003,7\n", "fleet.csv"), ReadOptions())
    items = built(casualties, {}), built(casualties, {}, fleet), built(casualties, {"name": "in.csv"}, fleet)
    assert [table_findings(item)[0].message[:6] for item in items] == ["1 row ", "in.csv", "1 row "]


def test_unread_deaths_and_broken_rows_weigh_as_much_as_they_concern():
    text = "Year,Killed,Eltűnt\n2001,1,4\n2001,2,0\n2002,5,2\n2002,1,1,1\n"
    weights = {finding.key: finding.weight for finding in table_findings(built(read(text), {}))}
    assert weights == pytest.approx({"reading.unread_deaths": 6 / 14, "reading.broken_rows": 1 / 4})


def test_years_without_dates_can_err_either_way():
    (finding,) = table_findings(built(read("Ship,Killed\nA,1\nB,5\n"), {"first_year": 2001, "last_year": 2020}))
    assert (finding.key, finding.type.stake) == ("reading.years_without_dates", Stake.EITHER)


def test_a_guess_at_a_number_in_a_tree_is_a_caveat(cli, tmp_path):
    (path := tmp_path / "in.csv").write_text('Branch,Value,Fatalities\nFire,0.01,"1,200"\n', encoding="utf-8")
    output = cli.json("tree", path)
    (warning,) = output["warnings"]
    assert output["pll"] == 12 and "“1,200” in C2 is read as 1200" in warning and warning.endswith("See --decimal.")
    assert cli.json("tree", path, "--decimal", "point")["warnings"] == []


def test_a_plain_table_has_no_finding():
    assert keys(built(read(PLAIN), {})) == []


def test_a_finding_ends_when_its_cause_is_mended():
    assert keys(built(as_told(read(PLAIN + ",,7\n"), take_in=[5]), {})) == []
    sized = built(read(GROUPS, consequence=["Size"]), {})
    assert "assumed_fatalities" in keys(sized)
    assert "assumed_fatalities" not in keys(sized.put("units.consequence", "tonnes"))
    assert keys(sized.changed(casualties=sized.casualties.with_role("consequence", ["Total killed"]))) == []


def test_guessed_groups_hold_only_within_the_chosen_deaths():
    sized = read(GROUPS).choosing("consequence", ["Size"])
    assert not sized.table.role("crew") and not read(GROUPS, consequence=["Size"]).table.role("crew")
    assert sized.choosing("consequence", ["Crew killed", "Passengers killed"]).table.role("crew") == ("Crew killed",)


@pytest.mark.parametrize(
    ("text", "given", "setting"),
    [
        ("Year,Killed,Fatalities\n2001,1,2\n", {}, "consequence"),
        ("Case,Year,Killed\n1,2001,2\n1,2001,2\n", {"id": ["Case"]}, "merge"),
    ],
)
def test_two_likely_readings_are_a_question(text, given, setting):
    with pytest.raises(QuestionError) as caught:
        built(read(text, **given), {"merge": None})
    assert caught.value.setting == setting


@pytest.mark.parametrize("note", [ReadingNote(key="unknown"), ReadingNote(key=findings.HIDDEN_ROWS.key)])
def test_a_damaged_note_is_still_a_caveat(note):
    (finding,) = saved_findings([note])
    assert finding.kind == "caveat" and note.key in finding.message


FORMAT_2 = ROOT / "tests" / "fixtures" / "format-2-every-field.keelrisk"


def test_the_sentences_of_format_2_are_kept_without_their_flags():
    document = json.loads(FORMAT_2.read_bytes())
    items = document["study"]["items"]
    records, fault_tree = (next(item for item in items if item["kind"] == kind) for kind in ("records", "faulttree"))
    records["casualties"]["omissions"] = [{"row": 0, "reason": "a total"}]
    records["casualties"]["source"]["notes"] = [
        "The file is not UTF-8 and is read as cp1252. If names look wrong, choose the encoding (--encoding).",
        "The values under “Lost” are not read. If they count the dead, add them to the deaths (--consequence).",
        "1 row left out on reading, for being a total: 2. If such a row is a record, take it in (--take-in).",
    ]
    fault_tree["origin"] = "a.xml, SHA-256 0\nValues in “fit” are taken as written, and not converted."
    study = parse_study(json.dumps(document).encode(), "old.keelrisk")

    item = study.find(records["id"])
    label = item.casualties.source.label
    assert [(finding.kind, finding.for_author) for finding in source_findings(item.casualties)] == [
        ("note", f"{label}: The file is not UTF-8 and is read as cp1252. If names look wrong, choose the encoding."),
        ("caveat", f"{label}: The values under “Lost” are not read. If they count the dead, add them to the deaths."),
        (
            "caveat",
            (
                f"{label}: 1 row left out on reading, for looking like a total: {item.casualties.row_label(0)}. "
                "It could be a record. If such a row is a record, take it in."
            ),
        ),
    ]
    item = study.find(fault_tree["id"])
    (finding,) = saved_findings(item.import_notes)
    assert item.origin == "a.xml, SHA-256 0" and finding.kind == "caveat" and "“fit”" in finding.message


def test_a_network_of_format_2_keeps_its_remarks():
    notes = [note for item in open_study(FORMAT_2).items if item.kind == "network" for note in item.import_notes]
    assert [finding.message for finding in saved_findings(notes)] == ["A note of the file was left out."]
