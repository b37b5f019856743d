"""Builds and tries the Windows program on Linux, under Wine. installer/wine.py is the command."""

from installer import ROOT

WORK = ROOT / "build" / "wine"
PYTHON = WORK / "python"
TEST_PACKAGES = WORK / "test-packages"  # Apart from the program's, so that none can slip into the bundle.
ICU = WORK / "icu"
PREFIX = WORK / "prefix"
SOURCE = WORK / "source"
OUTPUT = WORK / "output"
