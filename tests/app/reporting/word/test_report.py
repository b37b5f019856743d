"""The Word report: its order, its numbers, its form, and what it does with users' text."""

import re
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.shared import Mm

from app.core.pages.sketch import PAGE_HEIGHT, PAGE_WIDTH, Text
from app.errors import InputError
from app.models.catalogue import kind_of
from app.models.criteria.item import preset
from app.models.faults.item import Event, FaultTreeItem
from app.models.hazards.item import Hazard, HazardsItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.reporting.export import export_report
from app.reporting.word.blocks import FigureBlock, Heading, Paragraph, TableBlock
from app.reporting.word.report import report_blocks
from app.study.checklist import checklist, still_open, with_ticks
from app.study.evaluation import evaluate
from app.study.guard import check_target
from app.study.storage import open_study
from app.study.study import About, Study
from tests.support import ooxml
from tests.support.paths import EXAMPLES
from tests.support.random_studies import parameters, random_study
from tests.support.studies import scaling_branch, tree
from widgets.plots.figure import picture

ODD = "<w:b/> & =1+1 {PAGE} \x01 船"


@pytest.fixture(scope="module")
def assessment():
    return evaluate(open_study(EXAMPLES / "assessment.keelrisk"))


@pytest.fixture(scope="module")
def written(assessment, tmp_path_factory, qapp):
    export_report(assessment, path := tmp_path_factory.mktemp("word") / "report.docx", picture)
    return path


def words(blocks):
    texts = [getattr(block, "lead", "") + block.text for block in blocks if isinstance(block, Paragraph | Heading)]
    cells = [
        value
        for block in blocks
        if isinstance(block, TableBlock)
        for column in block.table.columns
        for value in column.values
    ]
    return "\n".join([*texts, *map(str, cells)])


def section(blocks, title):
    start = next(place for place, block in enumerate(blocks) if isinstance(block, Heading) and title in block.text)
    later = (place for place in range(start + 1, len(blocks)) if isinstance(blocks[place], Heading))
    return blocks[start : next((place for place in later if blocks[place].level == 1), None)]


def test_it_has_the_imos_order_in_real_headings_with_numbered_captions(written):
    paragraphs = docx.Document(written).paragraphs
    chapters = [paragraph.text.partition(":")[0] for paragraph in paragraphs if paragraph.style.name == "Heading 1"]
    assert chapters == [
        "Definition of the problem",
        "Background",
        "Method of work",
        *(f"Step {n}" for n in range(1, 6)),
    ]
    for kind in ("Table", "Figure"):
        captions = [
            paragraph.text
            for paragraph in paragraphs
            if paragraph.style.name == "Caption" and paragraph.text.startswith(kind)
        ]
        assert [int(re.match(rf"{kind} (\d+)\. ", text)[1]) for text in captions] == list(range(1, len(captions) + 1))
        assert len(captions) > 5
    with zipfile.ZipFile(written) as package:
        body = package.read("word/document.xml").decode()
        assert any(b" PAGE " in package.read(name) for name in package.namelist() if "footer" in name)
    assert " TOC " in body and " SEQ Figure " in body
    assert set(re.findall(r'w:anchor="(\w+)"', body)) <= set(re.findall(r'w:name="(_Toc\d+)"', body))


def test_every_part_follows_the_schemas(written):
    assert ooxml.problems(written) == []


@pytest.mark.skipif(
    not shutil.which("soffice") or not shutil.which("pdftotext"), reason="needs LibreOffice and poppler"
)
def test_the_summary_takes_half_a_page_and_the_main_part_at_most_twenty(written, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, written], check=True)
    boxes = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "report.pdf", "-"], text=True).split("<page ")[1:]
    first_annex = next(place for place, page in enumerate(boxes) if re.search(r">Annex<.*\n.*>A\.<", page[:400]))
    assert 8 < first_annex <= 20
    # The footer lies below 760 of the page's 842 points.
    lowest = max(y for y in map(float, re.findall(r'yMax="([\d.]+)"', boxes[1])) if y < 760)
    assert ">Summary<" in boxes[1] and lowest < 62 + 0.6 * 718


def test_the_summary_has_the_verdict_the_contributors_the_options_and_the_doubts(assessment):
    summary = section(report_blocks(assessment), "Summary")
    text, (table,) = words(summary), (block.table for block in summary if isinstance(block, TableBlock))
    assert "“Whole ship” lies in the ALARP region" in text and "0.196" in text and "not ruled out" in text
    assert "“Foundering, records” (53%), “Collision” (40%) and “Fire” (6%)" in text
    columns = {column.title: column.values for column in table.columns}
    assert columns["Option"] == ["Extra bulkhead", "Better drenchers", "Faster evacuation"]
    by_name = {item.name: assessment.pages[item.id].data for item in assessment.study.items}
    for title in ("GCAF", "NCAF"):
        assert columns[title] == [by_name[name][title.lower()] for name in columns["Option"]]


def ending(*items):
    """The texts of the summary and of the recommendations."""
    blocks = report_blocks(evaluate(Study().adding(*items, preset("ropax"))))
    return [words(section(blocks, title)) for title in ("Summary", "Step 5")]


def test_neither_end_hides_an_error_an_intolerable_curve_or_a_hazard_without_a_model():
    small = [tree(1e-7, name=f"Small {number}") for number in range(4)]
    hidden, broken = tree(0.5, 100, name="Hidden", visible=False), tree("oops", name="Broken")
    wide, decision = tree("tri(0.004, 0.008, 0.05)", name="Wide"), DecisionItem(curve=small[0].id)
    option = OptionItem(decision=decision.id, changes=(scaling_branch(small[0], "Fire", 0.5),), cost=1e6)
    hazards = HazardsItem(hazards=(Hazard(cells={"Hazard": "Fire", "Frequency index": "5", "Severity index": "4"}),))
    for text in ending(*small, wide, hidden, broken, decision, option, hazards):
        assert "“Broken” has no result" in text and "1 hazard that the team ranked high" in text
        assert text.index("“Hidden” is intolerable") < text.index("“Wide” lies in") < text.index("“Small 0” is neg")
        assert "judged by “SAFEDOR RoPax”. Its band crosses the upper border" in text


def test_an_unticked_total_gets_its_verdict_and_unjudged_oil_is_named():
    parts = [tree(0.006, name=name) for name in "AB"]
    total = TotalItem(name="Sum", parts=[part.id for part in parts], visible=False)
    assert all("“Sum” is intolerable" in text for text in ending(*parts, total))
    for text in ending(tree(0.01, 0, spill="500", name="Oil")):
        assert "apart from the oil" in text and "no measure is needed" not in text


def test_two_assessments_are_named_and_the_advised_option_is_never_cut():
    fire, flood = tree(0.5, name="Fire"), tree(0.005, name="Flood")
    first, second = (DecisionItem(name=f"On {item.name}", curve=item.id, switching=0) for item in (fire, flood))

    def option(decision, curve, name, **sums):
        return OptionItem(name=name, decision=decision.id, changes=(scaling_branch(curve, "Fire", 0.9),), **sums)

    poor = [option(second, flood, f"Poor {number}", cost=1e7) for number in range(8)]
    winner = option(second, flood, "Winner", cost=2e7, benefit=5e6)
    summary, _ = ending(fire, flood, first, second, option(first, fire, "Weak", cost=1), *poor, winner)
    assert "for “Fire”, from “On Fire”" in summary and "for “Flood”, from “On Flood”" in summary
    assert "Winner" in summary.splitlines()


def test_every_kind_is_reported_with_its_drawing_and_its_warnings():
    evaluation = evaluate(random_study(1).study)
    blocks = report_blocks(evaluation)
    text, drawn = (
        words(blocks),
        {block.drawing.title.partition(",")[0] for block in blocks if isinstance(block, FigureBlock)},
    )
    assert {item.name for item in evaluation.study.items if kind_of(item).sketches} <= drawn
    assert {"plain", "pumps", "net"} <= drawn and "Designs" in [
        block.table.title[-7:] for block in blocks if isinstance(block, TableBlock)
    ]
    assert all(point.text in text for point in checklist(evaluation))


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.keelrisk")), ids=lambda path: path.stem)
def test_each_example_gives_a_report(example, tmp_path, qapp):
    blank = picture(kind_of(fire := tree(1)).sketches(fire, evaluate(Study().adding(fire)).results[fire.id])[0])
    export_report(evaluation := evaluate(open_study(example)), tmp_path / "report.docx", lambda drawing: blank)
    text = "\n".join(paragraph.text for paragraph in docx.Document(tmp_path / "report.docx").paragraphs)
    assert all(item.name in text for item in evaluation.study.items)


def test_users_text_stays_text_and_opens_its_section(tmp_path, qapp):
    about = About(**dict.fromkeys(("title", "project", "revision", "team", "checker", "problem"), ODD))
    study = Study(about=about).put("report.texts.risk", f"{ODD}\n- A point").adding(tree(0.01, name=ODD, note=ODD))
    export_report(evaluate(study), path := tmp_path / "report.docx", picture)
    document, safe = docx.Document(path), ODD.replace("\x01", "\ufffd")
    texts = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    place = texts.index(("Heading 1", "Step 2: Risk analysis"))
    assert texts[place + 1 : place + 3] == [("Normal", safe), ("List Bullet", "A point")]
    assert texts[0] == ("Title", safe) and document.tables[1].cell(2, 1).text == safe
    assert ooxml.problems(path) == []


def test_a_template_gives_its_styles_and_its_header_but_not_its_text(tmp_path, qapp):
    company = docx.Document()
    company.styles["Heading 1"].font.name = "Company Sans"
    company.styles["Caption"].delete()
    company.sections[0].header.paragraphs[0].text = "The yard"
    company.sections[0].page_width = Mm(150)
    company.add_paragraph("Sample text")
    company.add_section()
    company.save(tmp_path / "plain.docx")
    with zipfile.ZipFile(tmp_path / "plain.docx") as plain, zipfile.ZipFile(tmp_path / "company.dotx", "w") as template:
        for name in plain.namelist():
            template.writestr(name, plain.read(name).replace(b"document.main", b"template.main"))
    study = Study().put("report.template", str(tmp_path / "company.dotx")).adding(tree(0.01))
    export_report(evaluate(study), tmp_path / "report.docx", picture)
    report = docx.Document(tmp_path / "report.docx")
    assert report.styles["Heading 1"].font.name == "Company Sans"
    assert report.sections[0].header.paragraphs[0].text == "The yard"
    assert "Sample text" not in [paragraph.text for paragraph in report.paragraphs]
    assert max(shape.width for shape in report.inline_shapes) < Mm(150 - 60)
    with pytest.raises(InputError, match="company"):
        check_target(tmp_path / "company.dotx", study, [])


def test_a_failure_leaves_the_earlier_report(tmp_path, qapp):
    (path := tmp_path / "report.docx").write_bytes(b"earlier")
    (tmp_path / "bad.dotx").write_bytes(b"no zip")
    with pytest.raises(InputError, match=r"template cannot be used: bad\.dotx is no Word file"):
        export_report(evaluate(Study().put("report.template", str(tmp_path / "bad.dotx"))), path, picture)
    assert path.read_bytes() == b"earlier"
    with pytest.raises(InputError, match="folder does not exist"):
        export_report(evaluate(Study()), tmp_path / "none" / "report.docx", picture)


def test_what_a_reviewer_would_object_to():
    hazards = HazardsItem(hazards=(Hazard(cells={"Hazard": "Fire", "Frequency index": "5", "Severity index": "4"}),))
    items = hazards.changed(low_to=4), tree("f", name="Named"), tree(0.1, name="Typed"), tree("oops", name="Broken")
    study = Study(parameters=parameters(f="0.1", unused="2")).adding(*items)
    points = checklist(evaluate(study))
    assert [(point.topic, point.owner) for point in points] == [
        ("No result", "Broken"),
        ("Caveat", "Item"),
        ("No source", "Typed"),
        ("No source", "Parameters"),
        ("Default value", "Item"),
        ("Title page", "Study details"),
    ]
    study = with_ticks(study, points, {point.key for point in points})
    assert [point.topic for point in still_open(evaluate(study))] == ["No result"]
    changed = study.changed(parameters=parameters(f="0.2"))
    assert [point.topic for point in still_open(evaluate(changed))] == ["No result", "No source"]


def parts_of(item):
    parts = kind_of(item).sketches(item, evaluate(Study().adding(item)).results[item.id])
    assert len(parts) > 2 and all(part.width <= PAGE_WIDTH and part.height <= PAGE_HEIGHT for part in parts)
    return [shape.text for part in parts for shape in part.shapes if isinstance(shape, Text)]


def test_a_deep_and_wide_event_tree_is_split_with_each_outcome_once():
    def fork(depth, path):
        for sign, value in (("y", "0.5"), ("n", "rest")):
            is_end = depth == 12 or (depth >= 5 and sign == "n")
            deaths = str(1000 + int((path + sign).replace("y", "1").replace("n", "0"), 2)) * is_end
            yield Branch(depth=depth, label=sign, value=value, fatalities=deaths)
            yield from () if is_end else fork(depth + 1, path + sign)

    item = TreeItem(rows=(Branch(label="Fire", value="1"), *fork(1, "y")))
    texts = parts_of(item)
    outcomes = [text.replace(",", "") for text in texts if re.fullmatch(r"\d+,\d{3}", text)]
    assert sorted(outcomes) == sorted(row.fatalities for row in item.rows if row.fatalities)
    leaving = {text.removeprefix("to ") for text in texts if text.startswith("to mark")}
    assert leaving and leaving == {text.removeprefix("from ") for text in texts if text.startswith("from mark")}


def test_a_large_fault_tree_is_split_with_each_event_once():
    rows = [Event(label="Top", type="or")]
    for gate in range(9):
        rows += [Event(depth=1, label=f"G{gate}", type="and")]
        rows += [Event(depth=2, label=f"E{gate}x{number}", value="0.5") for number in range(2 + gate)]
    texts = parts_of(FaultTreeItem(rows=tuple(rows)))
    assert sorted(text for text in texts if text.startswith("E")) == sorted(row.label for row in rows if row.value)
    assert "0.125" in texts and "part 3" in texts


def test_long_labels_are_drawn_to_their_ends():
    label = "Emergency fire pump and drencher section number 1 of the lower vehicle deck"
    gate = FaultTreeItem(rows=(Event(label="Top", type="or"), Event(depth=1, label=f"{label} fails", value="0.1")))
    for item in (TreeItem(rows=(Branch(label=f"{label} fails", value="1", fatalities="1"),)), gate):
        (sketch,) = kind_of(item).sketches(item, evaluate(Study().adding(item)).results[item.id])
        assert any(shape.text.endswith("fails") for shape in sketch.shapes if isinstance(shape, Text))
