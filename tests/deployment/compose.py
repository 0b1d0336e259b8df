"""Reading docker-compose.yml and the Dockerfile."""

import re

import yaml

from tests.servers import ROOT


def read_compose(dotenv):
    """The file with its ${NAME:-default} and ${NAME:?complaint} filled in from the variables of a .env file."""

    def value_of(match):
        name, operator, fallback = match.groups()
        if operator == "?" and not dotenv.get(name):
            raise KeyError(fallback)
        return dotenv.get(name) or fallback

    document = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    return map_strings(document, lambda text: re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value_of, text))


def map_strings(node, change):
    if isinstance(node, dict):
        return {key: map_strings(value, change) for key, value in node.items()}
    if isinstance(node, list):
        return [map_strings(value, change) for value in node]
    return change(node) if isinstance(node, str) else node


def image_steps():
    """(instruction, arguments) for each step of the Dockerfile's last stage."""
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    steps = [tuple(line.split(maxsplit=1)) for line in lines if line.strip() and not line.startswith("#")]
    return steps[max(index for index, (instruction, _) in enumerate(steps) if instruction == "FROM") :]
