"""What programs may rely on, as a flat set of facts. A later release may add facts, and must lose none.

python -m tests.released.surface > tests/released/VERSION.surface.txt
"""

import argparse
import dataclasses
import inspect
import os
import re
from importlib import import_module
from pathlib import Path

MODULES = ("locator", "locator.strokes", "locator.studies", "toaweb.client")
NAMES = {
    "locator.presets": ["PRESETS"],
    "locator.shapes": ["place_shape"],
    "locator.contours": ["bands", "outline", "threshold_line"],
}
COMMANDS = ("serve", "worker", "token", "prune", "backup", "restore")


def facts():
    return {*_api(), *_pages(), *_flags(), *_variables(), *_names()}


def _api():
    from drf_spectacular.generators import SchemaGenerator

    document = SchemaGenerator().get_schema(public=True)

    def fields(schema, path, seen=()):
        if "$ref" in schema:
            if schema["$ref"] not in seen:
                target = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
                yield from fields(target, path, (*seen, schema["$ref"]))
            return
        for part in (*schema.get("allOf", ()), *schema.get("oneOf", ()), *schema.get("anyOf", ())):
            yield from fields(part, path, seen)
        kinds = schema.get("type", [])
        yield from (f"{path}: {kind}" for kind in ([kinds] if isinstance(kinds, str) else kinds))
        if " takes " in path:
            yield from (f"{path} = {value}" for value in schema.get("enum", ()))
            yield from [f"{path}: null"] * bool(schema.get("nullable"))
            optional = set(schema.get("properties", ())) - set(schema.get("required", ()))
            yield from (f"{path}.{name} is optional" for name in optional)
        for name, inner in schema.get("properties", {}).items():
            yield from fields(inner, f"{path}.{name}", seen)
        for inner in (schema.get("items"), schema.get("additionalProperties")):
            if isinstance(inner, dict):
                yield from fields(inner, f"{path}[]", seen)

    for route, operations in document["paths"].items():
        for method, operation in operations.items():
            where = f"{method.upper()} {route.removeprefix('/api/v1/')}"
            yield where
            for parameter in operation.get("parameters", ()):
                yield from fields(parameter["schema"], f"{where} takes ?{parameter['name']}")
            for content in operation.get("requestBody", {}).get("content", {}).values():
                yield from fields(content["schema"], f"{where} takes ")
            for status, reply in operation["responses"].items():
                for kind, content in reply.get("content", {}).items() if status < "300" else ():
                    yield from fields(content["schema"], f"{where} gives {status} {kind.rpartition('/')[2]} ")


def _pages():
    from django.urls import get_resolver

    for group in get_resolver().url_patterns:
        if not str(group.pattern):
            yield from (f"page /{route.pattern}" for route in group.url_patterns)


def _flags():
    from django.core.management import get_commands, load_command_class

    from toaweb import cli
    from toaweb.cli.evaluate.flags import build_parser

    subparsers = argparse.ArgumentParser().add_subparsers()
    for name in cli.COMMANDS:
        import_module(f"toaweb.cli.{name}").add_parser(subparsers)
    parsers = {**subparsers.choices, "evaluate": build_parser()}
    parsers |= {name: load_command_class(get_commands()[name], name).create_parser("", name) for name in COMMANDS}
    for name, parser in parsers.items():
        for action in parser._actions:
            for flag in action.option_strings or [f"<{action.dest}>"]:
                yield f"toaweb {name} {flag}"
                yield from (f"toaweb {name} {flag} {choice}" for choice in action.choices or ())


def _variables():
    for source in Path(import_module("toaweb.settings").__file__).parent.glob("*.py"):
        yield from (f"variable {name}" for name in re.findall(r'"(TOAWEB_\w+)"', source.read_text("utf-8")))


def _names():
    from locator.presets import PRESETS

    for module, names in ({name: import_module(name).__all__ for name in MODULES} | NAMES).items():
        for name in names:
            yield from _described(f"{module}.{name}", getattr(import_module(module), name))
    yield from (f"preset {name}" for name in PRESETS)
    yield from _described("locator.presets.PRESETS[]", type(PRESETS["rectangle5"]))


def _described(path, value):
    yield path
    if inspect.isclass(value):
        bases = [base for base in value.__mro__[1:-1] if base.__module__ == "builtins"]
        yield from (f"{path} is a {base.__name__}" for base in bases)
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        yield from (f"{path}.{field.name}" for field in fields)
        for name in dir(value):
            if not name.startswith("_") or name in ("__len__", "__iter__"):
                yield from _described(f"{path}.{name}", inspect.getattr_static(value, name))
        value = value.__init__
    value = getattr(value, "__func__", value)
    if inspect.isfunction(value):
        parameters = [one for one in inspect.signature(value).parameters.values() if one.name not in ("self", "cls")]
        for place, one in enumerate(parameters):
            yield f"{path}({one.name})"
            if one.kind in (one.POSITIONAL_ONLY, one.POSITIONAL_OR_KEYWORD):
                yield f"{path}({one.name}) is argument {place + 1}"
            if one.default is not one.empty:
                yield f"{path}({one.name}={one.default!r})"
        needed = [one.name for one in parameters if one.default is one.empty and "VAR" not in one.kind.name]
        yield from (f"{path} needs at most {count} arguments" for count in range(len(needed), len(parameters) + 1))


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "toaweb.settings"
    django.setup()
    print(*sorted(facts()), sep="\n")
