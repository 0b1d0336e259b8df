"""The `api` client checks every reply of every test against the schema; here are the schema and its page."""

import re

from django.core.management import call_command


def test_the_schema_is_valid_and_guesses_nothing(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/evaluations/{id}/point/" in (tmp_path / "schema.yaml").read_text("utf-8")


def test_requests_are_described_as_strictly_as_they_are_read(api):
    request = api.get("/api/v1/schema/").json()["components"]["schemas"]["EvaluationRequest"]
    assert (request["required"], request["additionalProperties"]) == (["stations"], False)
    assert request["properties"]["timing_error_us"]["minimum"] > 0


def test_swagger_ui_comes_from_our_own_files(api):
    files = re.findall(r'(?:src|href)="(?!data:)([^"]+)"', api.get("/api/v1/docs/").text)
    assert len(files) == 3
    assert all(file.startswith("/static/") and api.head(file).status_code == 200 for file in files)
