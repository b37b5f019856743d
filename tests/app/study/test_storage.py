import errno
import json
import os

import pytest

from app.errors import InputError
from app.study.evaluation import evaluate
from app.study.storage import FORMAT_VERSION, open_study, save_study
from tests.support.paths import EXAMPLES, FIXTURES


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_study_of_each_format_version_opens_whole(version, tmp_path):
    study = open_study(FIXTURES / f"format-{version}.keelrisk")
    expected = json.loads((FIXTURES / f"format-{version}.json").read_text(encoding="utf-8"))
    if version == 1:  # With its BIC at the maximum of the likelihood, the fit has two sub-groups in place of one.
        expected["Fit"] = 0.2093
    results = evaluate(study, long_work=False).results
    assert not [result.obstacle for result in results.values() if result.obstacle]
    kept, added = study.items[: len(expected)], study.items[len(expected) :]
    assert [item.name for item in kept] == list(expected)
    assert [item.kind for item in added] == (["comparison", "design"] if version == 1 else [])
    actual = [results[item.id].curve.pll if results[item.id].curve else 0 for item in kept]
    assert actual == pytest.approx(list(expected.values()), rel=1e-3)
    save_study(study, tmp_path / "again.keelrisk")
    assert open_study(tmp_path / "again.keelrisk") == study


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda text: text[:900], "damaged"),
        (lambda text: text.replace(f'"version": {FORMAT_VERSION}', '"version": 999'), "newer"),
        (lambda text: text.replace('"aversion"', '"whatever"'), "damaged"),
    ],
)
def test_a_bad_study_is_refused_by_name_and_untouched(damage, reason, tmp_path):
    path = tmp_path / "mine.keelrisk"
    text = damage((EXAMPLES / "ropax.keelrisk").read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"mine.keelrisk.*{reason}"):
        open_study(path)
    assert path.read_text(encoding="utf-8") == text


def test_a_full_disk_leaves_the_old_study(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left")

    path = tmp_path / "mine.keelrisk"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="disk is full"):
        save_study(open_study(EXAMPLES / "ropax.keelrisk"), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_saved_tanker_opens_with_its_ship_options_and_designs():
    study = open_study(FIXTURES / "format-2-tanker.keelrisk")
    results = evaluate(study).results
    assert {"ship", "option", "design"} <= {item.kind for item in study.items}
    assert not [result.obstacle for result in results.values() if result.obstacle]
