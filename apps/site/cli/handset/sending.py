"""Sends read-backs, one JSON object a line. The server judges all but the syntax."""

import json
from collections.abc import Iterator
from typing import Any

from apps.handsets.payloads import HandsetOutcome, HandsetReceipt
from apps.site.cli.handset.connection import Connection
from telegrams.messages import Refusal, msg

BATCH_LINES = 200
LONGEST_LINE = 2**20
BATCH_SIZE = 2**20


def send(
    connection: Connection, route: str, text: str
) -> Iterator[tuple[int, Any, HandsetOutcome]]:
    """For each line that is not blank: its number, its object and what came of it."""
    for batch in _batches(text):
        usable = [data for _number, data in batch if not isinstance(data, Refusal)]
        outcomes = connection.ask(route, HandsetReceipt, {"read_backs": usable}).outcomes
        if len(outcomes) != len(usable):
            raise Refusal(msg("The server did not answer every read-back."))
        answered = iter(outcomes)
        for number, data in batch:
            if isinstance(data, Refusal):
                yield number, {}, HandsetOutcome(outcome="refused", cause=str(data))
            else:
                yield number, data, next(answered)


def _batches(text: str) -> Iterator[list[tuple[int, Any]]]:
    batch: list[tuple[int, Any]] = []
    size = 0
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.lstrip("\ufeff").strip():
            batch.append((number, _parsed(line)))
            size += len(line)
        if len(batch) == BATCH_LINES or size >= BATCH_SIZE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _parsed(line: str) -> dict[str, Any] | Refusal:
    if len(line) > LONGEST_LINE:
        return Refusal(msg("The line is far too long to be a read-back."))
    try:
        data = json.loads(line, object_pairs_hook=_object)
    except Refusal as refusal:
        return refusal
    except (ValueError, RecursionError):
        data = None
    return data if isinstance(data, dict) else Refusal(msg("Write one JSON object on each line."))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise Refusal(msg("The key {key} is given twice.", key=key[:60]))
        data[key] = value
    return data
