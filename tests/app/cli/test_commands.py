import subprocess
import sys

import pytest

from app.examples import examples
from app.reporting.excel.report import report_pages
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.libreoffice import assert_formulas_agree
from tests.support.paths import ROOT, ROPAX


def test_a_saved_command_runs_to_the_same_numbers(cli, tmp_path):
    first = cli.json("fn", *ROPAX, "--criterion", "ropax", "--save", tmp_path / "s.keelrisk")
    again = cli.json("run", tmp_path / "s.keelrisk")
    assert again["items"]["ropax casualties"] | {key: again[key] for key in ("parameters", "findings")} == first


def test_without_exposure_rates_are_per_year_and_no_ship_criterion_judges_them(cli):
    output = cli.json("fn", ROPAX[0], "--criterion", "ropax")
    assert (output["exposure"], output["units"]["exposure"], output["verdict"]) == (16, "year", None)
    assert any("no verdict" in warning for warning in output["warnings"])


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--nonsense",), "--nonsense"),
        (("--years", "2008-2005"), "Swap"),
        (("--where", "Casualty_Type=Pirates"), "Collision"),
        (("--consequence", "Dead"), "Killed"),
        (("--criterion", "mars"), "hong-kong"),
        (("--report", "out.doc"), ".xlsx"),
    ],
)
def test_bad_options(cli, options, said):
    assert said in cli.refusal("fn", *ROPAX, *options)


def test_a_command_does_not_load_qt():
    code = "import main, sys; assert main.main(sys.argv[1:]) == 0; assert 'PySide6' not in sys.modules"
    assert (
        subprocess.run(
            [sys.executable, "-c", code, "fn", *ROPAX], cwd=ROOT, capture_output=True, check=False
        ).returncode
        == 0
    )


@pytest.mark.parametrize(
    "path", [example.path for example in examples() if example.path.suffix == ".keelrisk"], ids=lambda path: path.stem
)
def test_formulas_agree_with_values_in_libreoffice(path, tmp_path):
    evaluation = evaluate(open_study(path))
    assert not [result.obstacle for result in evaluation.results.values() if result.obstacle]
    assert_formulas_agree(report_pages(evaluation), tmp_path)


def test_no_command_can_be_taken_for_a_file_of_its_name(cli, tmp_path, monkeypatch):
    (tmp_path / "examples").mkdir()
    monkeypatch.chdir(tmp_path)
    assert "ropax.xlsx" in cli.run("examples")[1]
