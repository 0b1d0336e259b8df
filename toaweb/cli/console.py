"""What differs between the terminals that people use."""

import ctypes
import locale
import os
import re
import shlex
import sys
from typing import Any


def quoted(word: str) -> str:
    """As it has to be typed. cmd.exe keeps single quotes as part of the word; it and PowerShell both take double."""
    if sys.platform != "win32":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:/\\+-]+", word) else '"' + word.replace('"', '""') + '"'


def add_language_option(parser: Any) -> None:
    parser.add_argument(
        "--lang",
        type=_language,
        choices=("en", "zh-hans"),
        default="zh-hans" if user_language().startswith("zh") else "en",
        help="default: as LANG says, or on Windows the desktop's",
    )


def _language(text: str) -> str:
    return "zh-hans" if text.lower().startswith("zh") else text.lower()


def user_language() -> str:
    """A locale's name, such as zh_CN. Windows has none of the variables, unless somebody set one."""
    if named := next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None):
        return named
    if sys.platform == "win32":
        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "en")
    return "en"
