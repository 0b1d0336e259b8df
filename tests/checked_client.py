"""A test client that holds every reply of the API against the OpenAPI schema."""

import gzip
import json
import re

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match
from rest_framework.test import APIClient

from errormaps.api.documentation import openapi


class CheckedClient(APIClient):
    default_format = "json"

    def request(self, **environ):
        reply = super().request(**environ)
        operation = _operation(environ["REQUEST_METHOD"].lower(), environ["PATH_INFO"])
        if operation:
            assert str(reply.status_code) in operation["responses"], f"{reply.status_code} is not in the schema"
            content = operation["responses"][str(reply.status_code)].get("content", {})
            media_type = reply.get("Content-Type", "").partition(";")[0]
            assert not content or media_type in content, f"{media_type} is not in the schema"
            if content and "json" in media_type and not reply.streaming:
                body = gzip.decompress(reply.content) if reply.get("Content-Encoding") == "gzip" else reply.content
                schema = content[media_type]["schema"] | {"components": openapi()["components"]}
                fault = best_match(Draft202012Validator(schema).iter_errors(json.loads(body)))
                assert fault is None, f"Outside the schema at {fault.json_path}: {fault.message[-300:]}"
        return reply


def _operation(method, path):
    for template, operations in openapi()["paths"].items():
        if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", template), path):
            return operations.get(method)
    return None
