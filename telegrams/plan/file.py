"""The plan file: JSON, with one object to a line so that changes compare well."""

import json
from decimal import Decimal
from typing import Any

from telegrams.messages import Refusal, msg
from telegrams.plan.model import FORMAT, Plan
from telegrams.plan.validation import validated
from telegrams.textfile import decode_text

LARGEST_FILE = 100 * 2**20
MOST_VALUES_IN_FILE = 5_000_000


def read_plan(content: bytes) -> Plan:
    if len(content) > LARGEST_FILE:
        raise Refusal(msg("The file is larger than {limit} MB.", limit=LARGEST_FILE // 2**20))
    require_few_values(content)
    return _read(content, limited=True)


def read_stored_plan(content: bytes) -> Plan:
    """Reads a plan that was accepted once, though it may be past a limit of today."""
    return _read(content, limited=False)


def require_few_values(content: bytes, most: int = MOST_VALUES_IN_FILE) -> None:
    """Refuse JSON that would fill the memory when parsed. Each value follows one of these signs."""
    if len(content) > most and sum(map(content.count, (b",", b"[", b"{"))) > most:
        raise Refusal(msg("The JSON holds more than {limit} values.", limit=most))


def _read(content: bytes, limited: bool) -> Plan:
    data = _parse(decode_text(content))
    if not isinstance(data, dict) or "format" not in data:
        raise Refusal(msg("This is not a Balisverk plan: it has no key “format”."))
    if data["format"] != FORMAT:
        raise Refusal(
            msg(
                "The key “format” is {found}; this version of Balisverk reads {known}.",
                found=ascii(data["format"])[:40],
                known=FORMAT,
            )
        )
    return validated(Plan, data, limited)


def write_plan(plan: Plan) -> bytes:
    entries = []
    for key, value in plan.data().items():
        if isinstance(value, list):
            lines = ",\n".join(f"    {_dump(item)}" for item in value)
            entries.append(f"  {_dump(key)}: [\n{lines}\n  ]")
        else:
            entries.append(f"  {_dump(key)}: {_dump(value)}")
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def plan_schema() -> str:
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **Plan.model_json_schema(),
    }
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


def _dump(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _parse(text: str) -> Any:
    if not text.strip():
        raise Refusal(msg("The file is empty."))
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Refusal(
            msg(
                "Line {line}, column {column}: this is not JSON ({cause}).",
                line=error.lineno,
                column=error.colno,
                cause=error.msg,
            )
        ) from None
    except RecursionError:
        raise Refusal(msg("The file is nested too deeply to be a plan.")) from None
    except Refusal:
        raise
    except (ValueError, ArithmeticError):
        raise Refusal(msg("The file holds a number that is too large.")) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) == len(pairs):
        return data
    seen = set()
    for key, _ in pairs:
        if key in seen:
            break
        seen.add(key)
    raise Refusal(
        msg(
            "The key {key} stands twice in the object that begins with {start}.",
            key=ascii(key)[:60],
            start=ascii(dict(pairs[:3]))[:100],
        )
    )
