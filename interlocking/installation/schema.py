"""Checks each value of an installation with pydantic, and publishes the same keys as a JSON Schema."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

from pydantic import ConfigDict, Field, PlainValidator, ValidationError, WithJsonSchema, create_model

from interlocking.installation.keys import CYCLE_MS, DEFAULTS, FORMAT, KEYS, LIGHTS_REQUIRED, TYPES, Key
from interlocking.installation.parameters import PER_SENSO
from interlocking.installation.spelling import LONGEST_TEXT, key_like, read_value

_LOOSELY = 0.6
_WAYS = ["dispari", "pari"]
_CONSTANT = {"type": ["string", "boolean", "integer"]}
_DEFAULTS = DEFAULTS | {"ciclo_ms": CYCLE_MS}


def _described(name: str, key: Key) -> dict[str, object]:
    text: dict[str, object] = {"type": "string", "minLength": 1, "maxLength": LONGEST_TEXT}
    shapes: dict[str, dict[str, object]] = {
        "text": text,
        "position": {"type": "string", "pattern": r"^([Kk][Mm]\.? ?)?[0-9]{1,4} ?\+ ?[0-9]{3}$"},
        "number": {"type": "number", "minimum" if key.may_be_zero else "exclusiveMinimum": 0, "maximum": key.most},
        "choice": {"enum": list(key.choices)},
        "names": {"type": "array", "items": text},
        "table": {"type": "object", "additionalProperties": _CONSTANT if name == "costanti" else text},
    }
    default = {"default": _DEFAULTS[name]} if name in _DEFAULTS and len(key.required_by) < len(TYPES) else {}
    shape = shapes[key.kind]
    if name in PER_SENSO:
        both = {"properties": dict.fromkeys(_WAYS, shape), "required": _WAYS, "additionalProperties": False}
        shape = {"anyOf": [shape, {"type": "object", **both}]}
    return {"title": name, "description": key.meaning, **shape, **default}


_FIELDS: dict[str, Any] = {
    name: (
        Annotated[Any, PlainValidator(partial(read_value, key)), WithJsonSchema(_described(name, key))],
        ... if len(key.required_by) == len(TYPES) else Field(default_factory=lambda: None),
    )
    for name, key in KEYS.items()
}
_Form = create_model("Installation", __config__=ConfigDict(extra="forbid"), **_FIELDS)


def checked(entries: Mapping[str, object]) -> tuple[dict[str, Any], list[str]]:
    """The values that could be read, and what is wrong with the others."""
    try:
        form = _Form.model_validate(entries)
    except ValidationError as error:
        problems = {str(each["loc"][0]): _cause(each) for each in error.errors()}
        values = {name: read_value(KEYS[name], value) for name, value in entries.items() if name not in problems}
        return values, [f"`{name}` {cause}" for name, cause in problems.items()]
    return {name: getattr(form, name) for name in entries}, []


def json_schema() -> dict[str, object]:
    by_type = [
        {"if": {"properties": {"tipo": {"enum": sorted(key.required_by)}}}, "then": {"required": [name]}}
        for name, key in KEYS.items()
        if 0 < len(key.required_by) < len(TYPES)
    ]
    with_lights = {
        "if": {"properties": {"tipo": {"enum": sorted(LIGHTS_REQUIRED)}}},
        "then": {"properties": {"segnali_stradali": {"const": True}}},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "description": f"One level crossing for interlocking, in format {FORMAT}.",
        **_Form.model_json_schema(),
        "allOf": [*by_type, with_lights],
    }


def _cause(error: Mapping[str, Any]) -> str:
    if error["type"] == "missing":
        return "is missing"
    if error["type"] == "extra_forbidden":
        close = key_like(str(error["loc"][0]), _LOOSELY)
        return f"is not a key: did you mean `{close}`?" if close else "is not a key: `interlocking init` shows them"
    return str(error["msg"]).removeprefix("Value error, ")
