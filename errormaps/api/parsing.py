"""Reading request bodies, so that nothing behind the parser meets a value that JSON or a database cannot hold."""

import json
import math
import re
import sys
from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from errormaps.refusals import Refusal

MAX_DEPTH = 32
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class StrictJSONParser(JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            # NaN and Infinity are let in here, so that the refusal can name their field.
            body = json.loads(stream.read())
        except json.JSONDecodeError as error:
            message = _("The body is not valid JSON: see line %(line)d, column %(column)d.")
            raise Refusal(None, "malformed", message % {"line": error.lineno, "column": error.colno}) from None
        except UnicodeError:
            raise Refusal(None, "malformed", _("The body is not UTF-8. Save the JSON as UTF-8.")) from None
        except ValueError:
            raise Refusal(None, "malformed", _("The body holds a number with thousands of digits.")) from None
        except RecursionError:
            raise _too_deep() from None
        if not isinstance(body, dict):
            raise Refusal(None, "invalid", _("The body must be a JSON object, in braces."))
        _check(body, ())
        return body


def _check(container: dict[str, Any] | list[Any], path: tuple[str | int, ...]) -> None:
    if len(path) > MAX_DEPTH:
        raise _too_deep()
    if len(container) > 8 and len(path) < MAX_DEPTH and _is_ring(container):
        return
    if isinstance(container, dict) and UNSTORABLE.search("".join(container)):
        raise _bad_text(path)
    for key, value in container.items() if isinstance(container, dict) else enumerate(container):
        kind = type(value)
        if kind is float or kind is int:
            if not abs(value) <= sys.float_info.max:
                message = _("This must be a finite number. Write null for a missing value.")
                raise Refusal(_dotted((*path, key)), "not_finite", message)
        elif kind is str:
            if UNSTORABLE.search(value):
                raise _bad_text((*path, key))
        elif value and kind is not bool:
            _check(value, (*path, key))


def _is_ring(container: Any) -> bool:
    """Lists of finite numbers. Outlines are most of a large body, and this passes one with no loop in Python."""
    try:
        return (
            type(container) is list
            and set(map(type, container)) == {list}
            and math.isfinite(sum(map(sum, container), 0.0))
        )
    except (TypeError, OverflowError):
        return False


def _dotted(path: tuple[str | int, ...]) -> str:
    return ".".join(map(str, path))


def _bad_text(path: tuple[str | int, ...]) -> Refusal:
    message = _("The text holds a NUL or half of a surrogate pair. Remove that character.")
    return Refusal(_dotted(path), "invalid_text", message)


def _too_deep() -> Refusal:
    return Refusal(None, "too_deep", _("The JSON is nested more than %(limit)d levels deep.") % {"limit": MAX_DEPTH})


class OneFormatNegotiation(DefaultContentNegotiation):
    """Each address has one format, so no Accept header is a reason to refuse."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
