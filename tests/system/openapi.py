"""Holds real responses against the OpenAPI document that the server publishes."""

import json
import re

import jsonschema

ITEMS_CHECKED = 20  # at each end of a long array


def shortened(value):
    if isinstance(value, dict):
        return {name: shortened(member) for name, member in value.items()}
    if isinstance(value, list) and len(value) > 2 * ITEMS_CHECKED:
        return value[:ITEMS_CHECKED] + value[-ITEMS_CHECKED:]
    return value


class Contract:
    def __init__(self, document):
        self.document = document

    def operations(self):
        """(METHOD, path template, operation) for every route."""
        return [
            (method.upper(), template, operation)
            for template, item in self.document["paths"].items()
            for method, operation in item.items()
            if method != "parameters"
        ]

    def resolve(self, node):
        while "$ref" in node:
            reference, node = node["$ref"], self.document
            for step in reference.split("/")[1:]:
                node = node[step]
        return node

    def validate(self, value, schema):
        root = {**schema, "components": self.document["components"]}
        jsonschema.Draft202012Validator(root).validate(value)

    def find(self, method, path):
        matching = [
            (template.count("{"), operation)
            for known, template, operation in self.operations()
            if known == method and re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", template), path)
        ]
        return min(matching, key=lambda match: match[0])[1] if matching else None

    def check(self, method, target, status, content_type, body):
        """Fails unless the document describes this response. The console's files are not in it."""
        path = target.partition("?")[0]
        where = f"{method} {path} answered {status}"
        operation = self.find(method, path)
        if not operation:
            is_api = path.startswith(("/v1/", "/admin/")) and method != "HEAD"
            assert status >= 400 or not is_api, f"{where}, but is not in /openapi.json"
            return

        responses = operation["responses"]
        response = responses.get(str(status)) or (status >= 400 and responses.get("default"))
        assert response, f"{where}, which /openapi.json does not list"
        content = self.resolve(response).get("content", {})
        if not content:
            assert not body, f"{where} with a body that /openapi.json does not describe"
            return
        media_type = (content_type or "").partition(";")[0]
        assert media_type in content, f"{where} with {media_type!r}, not {list(content)}"
        if media_type.endswith("json"):
            self.validate(shortened(json.loads(body)), content[media_type]["schema"])
