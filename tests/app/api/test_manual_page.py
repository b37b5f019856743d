import doctest

import pytest

import keelrisk
from app import RESOURCES

PAGE = RESOURCES / "manual" / "python.md"


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_examples_print_what_the_page_shows(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 20 and not outcome.failed
    starts = {"ferry.docx": b"PK", "ferry.xlsx": b"PK", "ferry.png": b"\x89PNG", "drenchers.svg": b"<"}
    assert all((tmp_path / name).read_bytes().startswith(start) for name, start in starts.items())
    assert keelrisk.open_study("ferry.keelrisk").run()["Total"].pll == pytest.approx(0.0166)


def test_every_public_name_is_on_the_page_and_has_a_docstring():
    text = PAGE.read_text(encoding="utf-8")
    for owner in (keelrisk.Study, keelrisk.Results, keelrisk.Result):
        for name in (name for name in dir(owner) if not name.startswith("_")):
            assert f"`{name}`" in text or f".{name}" in text, name
            assert getattr(owner, name).__doc__, name
