"""Reads the Subset-026 fact sheet, to hold the codec against something it shares no code with."""

import re
from functools import cache
from typing import NamedTuple

from tests.shared import shared

M_VERSION = {"1.0": 16, "1.1": 17, "2.0": 32, "2.1": 33, "2.2": 34, "2.3": 35, "3.0": 48}


class Row(NamedTuple):
    width: int
    spans: list  # of ranges; empty for BCD
    unit: str


def _text():
    return shared("reference/subset026.md").read_text("utf-8")


def _versions(words):
    prefixes = tuple(word.removesuffix("x") for word in words.split()) or ("",)
    return [version for version in M_VERSION if version.startswith(prefixes)]


@cache
def rows():
    """The table of variables, by (version, name)."""
    table = _text().split("## 4. Variables")[1].split("## 5.")[0]
    found = {}
    for line in re.findall(r"^\| [A-Z]+_.*", table, re.MULTILINE):
        names, versions, width, valid, unit = (cell.strip() for cell in line.split("|")[1:6])
        ends = re.findall(r"(\d+)(?:-(\d+))?", valid)
        spans = [range(int(low), int(high or low) + 1) for low, high in ends]
        for name in names.split(", "):
            for version in _versions(versions):
                found[version, name] = Row(int(width), spans, unit)
    return found


def _nest(lines, indent):
    tree = []
    while lines and lines[0].startswith(" " * indent):
        words = lines.pop(0).strip().removesuffix(":").split()
        tree.append((words, _nest(lines, indent + 2)))
    return tree


@cache
def layouts():
    """Blocks by name and packets by (version, number), as trees of (words, children)."""
    code = "\n".join(re.findall(r"```layout\n(.*?)```", _text(), re.DOTALL))
    lines = [kept for line in code.splitlines() if (kept := line.split("#")[0].rstrip())]
    blocks, packets = {}, {}
    while lines:
        title = lines.pop(0).split(":")[0]
        tree = _nest(lines, 2)
        if title.startswith("block"):
            blocks[title.split()[1]] = tree
        else:
            _, number, _, versions = title.split(maxsplit=3)
            packets.update({(version, int(number)): tree for version in _versions(versions)})
    return blocks, packets


def _draw(version, number, name, random):
    row = rows()[version, name]
    if name == "NID_PACKET":
        return number
    if name in ("N_ITER", "L_TEXT"):
        return random.randrange(4)
    if name == "NID_XUSER" and random.random() < 0.5:
        return 102
    if name in ("NID_BG", "NID_RBC"):
        return random.randrange(16383)
    if name == "Q_SUITABILITY" and number == 70 and version < "2":
        return random.choice((1, 2))
    if not row.spans:
        digits = "".join(random.choices("0123456789", k=random.randint(1, row.width // 4)))
        return int(digits.ljust(row.width // 4, "F"), 16)
    span = random.choice(row.spans)
    return random.choice((span[0], span[-1], random.choice(span)))


def random_packet(version, number, random):
    """A valid packet as [name, raw, width] lists."""
    blocks, packets = layouts()
    fields, latest = [], {}

    def follow(tree):
        for (first, second, *others), children in tree:
            if first == "use":
                follow(blocks[second])
            elif first == "repeat":
                for _ in range(latest[second]):
                    follow(children)
            elif first == "if":
                if (str(latest[second]) in others[1:]) == (others[0] == "="):
                    follow(children)
            elif second == "rest":
                data = "".join(random.choices("01", k=random.randrange(30)))
                fields.append([first, data, len(data)])
            else:
                latest[first] = _draw(version, number, first, random)
                fields.append([first, latest[first], int(second)])

    follow(packets[version, number])
    if number != 0:
        fields[2][1] = sum(width for _, _, width in fields)
    return fields
