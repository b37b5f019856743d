"""Networks from the files of other programs, and back."""

import random
import zipfile

import pytest

from app.core.pages.sketch import PAGE_HEIGHT, PAGE_WIDTH, Text
from app.formats.networks.writer import write_network
from app.models.networks.drawing import in_parts
from tests.support.cli import messages
from tests.support.networks import fog, network, node, random_network
from tests.support.random_studies import parameters
from tests.support.studies import evaluated

TWO = '<state id="y"/><state id="n"/>'
ROOTS = "".join(
    f'<cpt id="{name}">{TWO}<probabilities>{numbers}</probabilities></cpt>'
    for name, numbers in (("Fog", "0.1 0.9"), ("Tired", "0.4 0.6"))
)
VARIABLES = "network x { property a = b; }\n" + "".join(
    f"variable {name} {{ type discrete [ 2 ] {{ y, n }}; property position = (1, 2); }}\n"
    for name in ("Fog", "Tired", "Hit")
)
BIF = (
    VARIABLES
    + "probability ( Fog ) { table 0.1, 0.9; } // Rare.\n/* Often. */ probability (Tired) { default 0.4 0.6; }\n"
)
HUGIN = """net { node_size = (80 40); } % A comment.
node Fog { label = "Fog"; position = (1 2); states = ("y" "n"); }
discrete node Tired { states = ("y" "n"); HR_Desc = "100% sure"; }
node Hit { label = ""; states = ("y" "n"); }
potential (Fog) { data = (0.1 0.9); }
potential (Tired |) { data = (0.4 0.6); }
potential (Hit | Fog Tired) { data = (((0.9 0.1) % Fog=y Tired=y
  (0.5 0.5)) ((0.2 0.8) (0 1))); }
"""
TABLE = """Node;State;Given;Probability
Fog;y;;0,1
;n;;rest
Tired;y;;40%
Tired;n;;0,6
Hit;y;"Tired=n; Fog=y";0,5
Hit;y;"fog = y;Tired=y";0,9
Hit;y;"Fog=n;Tired=y";0,2
Hit;y;"Fog=n;Tired=n";0
""" + "".join(f'Hit;n;"Fog={a};Tired={b}";rest\n' for a in "yn" for b in "yn")


def xdsl(nodes, after=""):
    return f'<?xml version="1.0"?><smile version="1.0" id="T"><nodes>{ROOTS}{nodes}</nodes>{after}</smile>'


def hit(tag, inside):
    return xdsl(f'<{tag} id="Hit">{TWO}<parents>Fog Tired</parents>{inside}</{tag}>')


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.xdsl", hit("cpt", "<probabilities>0.9 0.1 0.5 0.5 0.2 0.8 0 1</probabilities>"), 0.138),
        ("a.xdsl", hit("deterministic", "<resultingstates>n y n n</resultingstates>"), 0.06),
        (
            "a.xdsl",
            hit("noisymax", "<strengths>0 1 1 0</strengths><parameters>0.5 0.5 0 1 0.2 0.8 0 1 0.1 0.9</parameters>"),
            1 - 0.9 * 0.95 * (1 - 0.6 * 0.2),
        ),
        (
            "a.bif",
            BIF + "probability (Hit | Fog, Tired) { (n, y) 0.2, 0.8; (y, n) 0.5, 0.5; (y, y) .9, .1; default 0, 1; }",
            0.138,
        ),
        ("a.BIF", BIF + 'probability ("Hit" "Fog" "Tired") { table 0.9 0.5 0.2 0 0.1 0.5 0.8 1; }', 0.138),
        ("a.net", HUGIN, 0.138),
        ("a.net", f"class A {{ inputs = (); {HUGIN.partition(chr(10))[2]} }}", 0.138),
        ("a.csv", TABLE, 0.138),
    ],
)
def test_each_format_is_read(cli, tmp_path, name, text, expected):
    assert cli.json("network", written(tmp_path, name, text))["marginals"]["Hit"]["y"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.xdsl", hit("decision", ""), "“Hit” is a decision node"),
        ("a.xdsl", hit("utility", ""), "“Hit” is a utility node"),
        ("a.xdsl", hit("equation", ""), "“Hit” is a node of the type “equation”"),
        ("a.xdsl", xdsl("", '<dynamic numslices="3"><cpt id="Fog" order="1"/></dynamic>'), "has time slices in “Fog”"),
        ("a.xdsl", hit("cpt", "<probabilities>0.9 0.1</probabilities>"), "has 2 probabilities"),
        ("a.xdsl", '<!DOCTYPE a [<!ENTITY b "c">]><smile/>', "entities"),
        (
            "a.xdsl",
            hit("cpt", "").replace("</smile>", '<extensions><genie app="aGrUM 3"/></extensions></smile>'),
            "as BIF",
        ),
        ("a.xdsl", xdsl("")[:-9], "not well-formed"),
        ("a.bif", BIF, "“Hit” has no table"),
        ("a.bif", BIF + "probability (Hit | Fog) { (y) 1, 0; }", "needs 2 probabilities for (n)"),
        ("a.bif", BIF + "probability (Hit | Fog) { (y) 1, 0; (n) 0, 1; (x) 1, 0; }", "no such states"),
        ("a.bif", BIF + "probability (Hit | Hit) { default 1, 0; }", "circle"),
        ("a.bif", BIF + "probability (Hit | Wind) { default 1, 0; }", "“Wind” is used as a node"),
        ("a.bif", BIF + "probability (Hit) { table 0.5, 0.4; }", "add up to 0.9"),
        ("a.bif", BIF + "probability (Hit) {\n table 0.5, 0.5 }", "Line 8"),
        ("a.net", HUGIN + 'decision Turn { states = ("y" "n"); }', "“Turn” is a decision node"),
        ("a.net", HUGIN + "continuous node Speed { }", "“Speed” is a continuous node"),
        ("a.net", HUGIN + "temporal node T_Fog { }", "“T_Fog” is a node of another time slice"),
        ("a.csv", TABLE.replace("Tired=n; Fog=y", "Fog=y"), "cell C6"),
        ("a.csv", TABLE.replace("fog = y", "Fog=yes"), "“Fog=yes” is not a state"),
        ("a.csv", TABLE + "Fog;y;;0,2\n", "An earlier row"),
        ("a.csv", TABLE.replace('Hit;y;"Fog=n;Tired=n";0\n', ""), "given Fog = n; Tired = n|given Tired = n; Fog = n"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(cli, tmp_path, name, text, said):
    message = cli.refusal("network", written(tmp_path, name, text))
    assert name in message and any(phrase in message for phrase in said.split("|"))


def test_rounded_columns_are_scaled_with_a_note(cli, tmp_path):
    data = cli.json("network", written(tmp_path, "a.bif", BIF + "probability (Hit) { table 0.333, 0.666; }"))
    assert data["marginals"]["Hit"]["y"] == pytest.approx(1 / 3)
    assert "columns of “Hit” had sums that differed from 1" in messages(data, "note")


def test_evidence_on_the_command_line(cli, tmp_path):
    path = written(tmp_path, "a.net", HUGIN)
    data = cli.json("network", path, "--given", "hit=Y", "--target", "Fog=y")
    assert data["chosen"]["probability"] == pytest.approx(0.066 / 0.138)
    assert "Choose from “y” and “n”" in cli.refusal("network", path, "--given", "Hit=maybe")
    assert "twice" in cli.refusal("network", path, "--given", "Hit=y", "--given", "Hit=n")


@pytest.mark.parametrize("name", ["a.xdsl", "a.bif", "a.net"])
def test_a_damaged_file_gets_a_message(cli, tmp_path, name):
    whole = {"a.xdsl": hit("deterministic", "<resultingstates>n y n n</resultingstates>"), "a.net": HUGIN}
    text, chance = whole.get(name, BIF + "probability (Hit | Fog) { (y) 1, 0; (n) 0, 1; }"), random.Random(1)
    for _ in range(60):
        start = chance.randrange(len(text))
        damaged = text[:start] + chance.choice(["", "(", '"', "}", ";", "-1"]) + text[start + chance.randrange(9) :]
        status, _, err = cli.run("network", written(tmp_path, name, damaged))
        assert status in (0, 2) and "an error in the program" not in err


def wide_noisy_network():
    parents = [node(f"P{number}", 0.1) for number in range(16)]
    return network(*parents, node("Alarm", *[0.2, 0] * 16, 0.01, parents=[parent.id for parent in parents], noisy=True))


@pytest.mark.parametrize("suffix", ["xdsl", "bif", "csv", "xlsx"])
@pytest.mark.parametrize("item", [random_network(1), random_network(2), wide_noisy_network()], ids=["a", "b", "noisy"])
def test_an_export_reads_back_with_the_same_values(cli, tmp_path, item, suffix):
    write_network(item, path := tmp_path / f"out.{suffix}")
    read = cli.json("network", path)["marginals"]
    for name, states in evaluated(item)["marginals"].items():
        assert read[name] == pytest.approx(states, rel=1e-9)


@pytest.mark.parametrize("suffix", ["xdsl", "bif"])
@pytest.mark.parametrize("item", [random_network(1), random_network(2), wide_noisy_network()], ids=["a", "b", "noisy"])
def test_pgmpy_gives_an_export_the_same_values(tmp_path, item, suffix):
    readers, inference = pytest.importorskip("pgmpy.readwrite"), pytest.importorskip("pgmpy.inference")
    write_network(item, path := tmp_path / f"out.{suffix}")
    model = (readers.BIFReader if suffix == "bif" else readers.XDSLReader)(str(path)).get_model()
    engine = inference.VariableElimination(model)
    for name, states in evaluated(item)["marginals"].items():
        theirs = engine.query([name], show_progress=False)
        assert dict(zip(theirs.state_names[name], theirs.values, strict=True)) == pytest.approx(states, rel=1e-9)


def test_an_export_says_what_it_loses_and_keeps_odd_names_apart(cli, tmp_path):
    item = fog("p").with_nodes(
        *(
            member.changed(name=name)
            for member, name in zip(fog("p").nodes, ("雾", "霧", "<Hit> & \x01run"), strict=True)
        )
    )
    notes = " ".join(write_network(item, tmp_path / "a.bif", parameters(p="[0.05, 0.15]")))
    assert "point values" in notes and "only plain names" in notes
    assert cli.json("network", tmp_path / "a.bif")["marginals"]["Hit_run"]["y"] == pytest.approx(0.138)
    write_network(item, tmp_path / "a.xdsl", parameters(p="0.1"))
    assert list(cli.json("network", tmp_path / "a.xdsl")["marginals"]["雾"].values()) == pytest.approx([0.1, 0.9])


def test_a_large_network_is_drawn_in_parts_that_fit_a_page_with_each_node_once():
    item = random_network(3, 90)
    parts = in_parts(item, {})
    assert len(parts) > 1
    assert all(part.width <= PAGE_WIDTH and part.height <= PAGE_HEIGHT for part in parts)
    titles = [
        shape.text.split()[0] for part in parts for shape in part.shapes if isinstance(shape, Text) and shape.bold
    ]
    assert sorted(titles) == sorted(member.name for member in item.nodes)


def test_the_report_draws_the_network(cli, tmp_path, qapp):
    cli.json("network", written(tmp_path, "a.net", HUGIN), "--report", tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        assert book.read("xl/media/image1.png").startswith(b"\x89PNG")
