"""Windows is only pretended here."""

from types import SimpleNamespace

import pytest

from toaweb.cli import console


@pytest.mark.parametrize(
    ("platform", "word", "typed"),
    [
        ("linux", "站 名", "'站 名'"),
        ("win32", "站名", "站名"),
        ("win32", r"D:\plans\站 名.csv", r'"D:\plans\站 名.csv"'),
        ("win32", "lat=2,lon=3", '"lat=2,lon=3"'),
    ],
)
def test_hints_are_quoted_for_the_users_shell(monkeypatch, platform, word, typed):
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform=platform))
    assert console.quoted(word) == typed


def test_on_windows_the_language_is_the_desktops_unless_a_variable_says_otherwise(monkeypatch):
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32"))
    windll = SimpleNamespace(kernel32=SimpleNamespace(GetUserDefaultUILanguage=lambda: 0x0804))
    monkeypatch.setattr(console, "ctypes", SimpleNamespace(windll=windll))
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    assert console.user_language() == "zh_CN"
    monkeypatch.setenv("LANG", "en_GB.UTF-8")
    assert console.user_language() == "en_GB.UTF-8"
