# PyInstaller's recipe, which installer/bundle.py runs. PyInstaller supplies the names that are not imported.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))

from installer import ROOT, contents

# Named one by one, so that a module which is imported by its name in a string is there too.
own_modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("app", "widgets")
    for path in sorted((ROOT / package).rglob("*.py"))
]
found = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "resources")],
    hiddenimports=own_modules,
    excludes=list(contents.EXCLUDED_MODULES),
    # python-docx finds its templates through the folder docx/parts, which must exist on Linux.
    module_collection_mode={"docx.parts": "pyz+py"},
)
files = [entry for entry in found.binaries + found.datas if contents.is_shipped(*entry[:2])]
modules = PYZ(found.pure)

# Windows ignores case in names, and fixes in the file whether a program has a console.
has_console = {"KeelRisk": False, "keelrisk-cli": True} if sys.platform == "win32" else {"keelrisk": True}
icon = str(ROOT / "resources" / "icons" / "keelrisk.ico") if sys.platform == "win32" else None
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in has_console.items()
]
COLLECT(*programs, files, name="KeelRisk", upx=False)
contents.write_licences(Path(DISTPATH, "KeelRisk", "licences"), (entry[:2] for entry in [*files, *found.pure]))
