"""What follows from a setting's or a layer's one declaration."""

import json
import re
from dataclasses import fields

import pytest

from errormaps.formats.wording.descriptions import settings_in_words
from errormaps.models import Evaluation
from errormaps.work.mismatches import mismatches
from locator import Scenario, Settings, Station
from locator.inputs.layers import ALL_LAYERS
from locator.inputs.parameters import NUMBERS, PARAMETERS, SENSOR_FIELDS
from locator.inputs.settings import SECTIONS
from toaweb.cli.evaluate.flags import build_parser, flag_of, with_flags


def test_the_dataclasses_hold_what_is_declared():
    held = {field.name for field in fields(Settings)}
    held |= {f"{section}.{field.name}" for section, kind in SECTIONS.items() for field in fields(kind)}
    assert set(NUMBERS) <= held
    assert set(SENSOR_FIELDS) <= {field.name for field in fields(Station)}


@pytest.mark.parametrize("name", NUMBERS)
def test_a_declared_number_has_a_field_a_flag_a_row_and_a_comparison_check(name, api, layout):
    section, _, field = name.rpartition(".")
    schemas = api.get("/api/v1/schema/").json()["components"]["schemas"]
    described = schemas[section.capitalize() or "EvaluationRequest"]["properties"][field]
    assert (described["minimum"], described["maximum"]) == (PARAMETERS[name].minimum, PARAMETERS[name].maximum)

    body = with_flags({}, build_parser().parse_args([flag_of(name), "7"]))
    assert body == ({section: {field: 7}} if section else {field: 7})

    scenario = Scenario.from_dict(layout)
    assert settings_in_words(scenario)[name][0] == PARAMETERS[name].label
    pair = [Evaluation(request=scenario.to_dict() | change) for change in ({}, body)]
    assert [found["field"] for found in mismatches(pair)] == [section or field]


def test_pages_carry_the_declarations_in_their_language(api):
    declared = json.loads(re.search(r'id="declarations"[^>]*>(.*?)</script>', api.get("/?lang=zh-hans").text)[1])
    assert (list(declared["parameters"]), list(declared["layers"])) == (list(PARAMETERS), list(ALL_LAYERS))
    assert declared["parameters"]["timing_error_us"]["label"] != PARAMETERS["timing_error_us"].label
