"""The OpenAPI document as a page. It is rendered here, so it needs no script and no network."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from labcal.accounts.models import Role

Node = Mapping[str, Any]
_BOUNDS = {
    "minimum": "≥",
    "maximum": "≤",
    "exclusiveMaximum": "<",
    "maxLength": "≤",
    "maxItems": "≤",
    "default": "default",
}


@dataclass(frozen=True)
class Member:
    name: str
    type: SafeString
    is_required: bool
    description: SafeString


@dataclass(frozen=True)
class Operation:
    id: str
    tag: str
    method: str
    path: str
    description: SafeString
    roles: str
    parameters: list[Member]
    body: SafeString | None
    status: int
    answer: SafeString


@dataclass(frozen=True)
class Shape:
    name: str
    description: SafeString
    members: list[Member]
    type: SafeString


def _prose(node: Node) -> SafeString:
    """What stands between backticks is code."""
    parts = enumerate(node.get("description", "").split("`"))
    return format_html_join("", "{}", ((format_html("<code>{}</code>", x) if odd % 2 else x,) for odd, x in parts))


def _type(node: Node) -> SafeString:
    if "$ref" in node:
        return format_html('<a href="#{0}">{0}</a>', node["$ref"].rpartition("/")[2])
    if choices := node.get("anyOf") or node.get("allOf"):
        return format_html_join(" | ", "{}", ((_type(each),) for each in choices))
    if "enum" in node:
        return format_html_join(" | ", "{}", ((json.dumps(each),) for each in node["enum"]))
    if "items" in node:
        return format_html("[{}]", _type(node["items"]))
    if isinstance(values := node.get("additionalProperties"), dict):
        return format_html("{{string: {}}}", _type(values))
    bounds = [f"{sign} {json.dumps(node[key])}" for key, sign in _BOUNDS.items() if node.get(key, 2**53) != 2**53]
    notes = ", ".join(filter(None, [node.get("format"), *bounds]))
    return format_html("{}{}", node.get("type", "any"), f" ({notes})" if notes else "")


def _parameter(node: Node) -> Member:
    """An address cannot hold a null: the parameter is left out instead."""
    choices = [each for each in node["schema"].get("anyOf", [node["schema"]]) if each.get("type") != "null"]
    return Member(node["name"], _type({"anyOf": choices}), node["required"], _prose(node))


def _operation(path: str, method: str, node: Node) -> Operation:
    status = min(node["responses"])
    media_type, answer = list(node["responses"][status]["content"].items())[-1]
    body = node.get("requestBody", {}).get("content", {}).get("application/json")
    return Operation(
        id=node["operationId"],
        tag=node["tags"][0],
        method=method.upper(),
        path=path,
        description=_prose(node),
        roles=", ".join(str(Role(each).label) for each in node["x-roles"]),
        parameters=[_parameter(each) for each in node["parameters"] if each["in"] == "query"],
        body=_type(body["schema"]) if body else None,
        status=status,
        answer=_type(answer["schema"]) if media_type == "application/json" else format_html("{}", media_type),
    )


def _shape(name: str, node: Node) -> Shape:
    members = [
        Member(key, _type(each), key in node.get("required", ()), _prose(each))
        for key, each in node.get("properties", {}).items()
    ]
    return Shape(name, _prose(node), members, _type(node))


def reference_of(document: Node) -> dict[str, object]:
    paths, shapes = document["paths"], document["components"]["schemas"]
    operations = [_operation(path, method, node) for path in paths for method, node in paths[path].items()]
    tags = dict.fromkeys(each.tag for each in operations)
    used = json.dumps([paths, shapes])
    return {
        "groups": [(tag, [each for each in operations if each.tag == tag]) for tag in tags],
        "shapes": [_shape(name, shapes[name]) for name in sorted(shapes) if f'/schemas/{name}"' in used],
    }
