"""Every message in the project has a Chinese translation, and the compiled files say the same."""

import os
import shutil

import polib
import pytest

from toaweb.management.commands.updatemessages import FOLDERS, ROOT, extract


def entries(catalogue):
    return {(entry.msgctxt, entry.msgid): entry.msgstr or entry.msgstr_plural.get(0) for entry in catalogue}


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_catalogue_is_translated_and_compiled(folder):
    paths = list((ROOT / folder).glob("locale/zh_Hans/LC_MESSAGES/*.po"))
    assert paths
    for path in paths:
        source = polib.pofile(path)
        assert [entry.msgid for entry in source if not entry.translated()] == []
        assert entries(polib.mofile(path.with_suffix(".mo"))) == entries(source), "Run `make messages`"


@pytest.mark.skipif(not shutil.which("xgettext") and not os.environ.get("CI"), reason="GNU gettext is not installed")
@pytest.mark.parametrize("folder", FOLDERS)
def test_the_catalogue_has_every_message_of_the_source(folder, tmp_path):
    shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "basemap"))
    for fresh in extract(tmp_path, folder):
        committed = polib.pofile(ROOT / fresh.relative_to(tmp_path))
        assert entries(polib.pofile(fresh)).keys() == entries(committed).keys(), "Run `make messages`"
