"""Seeded damage to bytes, text, JSON, XML and zips. Most of it keeps the outer layer readable."""

import copy
import io
import random
import re
import struct
import zipfile
from xml.etree import ElementTree

NUMBERS = (
    *("0", "1", "-1", "2", "7", "14", "15", "16", "255", "256", "1023", "16383", "32767", "65536"),
    *("4294967296", "9" * 19, "9" * 5000, "0.5", "-0", "0,001", "1.0005", "1e3", "1e400", "1e-400"),
    *("1e999999999", "NaN", "sNaN", "inf", "0x1F", "1_000", "²", "٣", "½", "+", "-", "."),
)
WORDS = (
    *("", " ", "\n", "\r", "\t", "\0", "\ufeff", "\u202e", "\u2028", "\ud800", "å", "İ", "ß", "🚂"),
    *(
        "{0}",
        "{",
        "%s",
        "=1+1",
        "<b>",
        "&",
        '"',
        "'",
        "\\",
        "../",
        ",",
        ";",
        ":",
        "=",
        "(",
        "x" * 300,
    ),
    *("0+000", "9999+999", "12+1500", "15,15,15", "4,0,K", "rising", "falling", "A", "B", "P", "N"),
)
VALUES = (
    None,
    True,
    False,
    0,
    1,
    -1,
    8,
    255,
    2**31,
    2**64,
    0.001,
    -0.5,
    1e30,
    999999.999,
    [],
    {},
    [[]],
)


class Mutator(random.Random):
    def some(self):
        return range(self.choice((1, 1, 1, 2, 3, 6)))

    def odd(self):
        return self.choice(self.choice((NUMBERS, WORDS)))

    def sequence(self, whole, filler):
        """Cuts, repeats, moves or replaces a stretch."""
        start = self.randint(0, len(whole))
        end = start + self.choice((0, 1, 1, 1, 2, 8, len(whole)))
        other = self.randint(0, len(whole))
        middles = (
            whole[:0],
            whole[start:end] * 2,
            whole[other : other + end - start],
            filler,
            filler,
        )
        return whole[:start] + self.choice(middles) + whole[end:]

    def flipped(self, content):
        changed = bytearray(content)
        for _ in self.some() if changed else ():
            changed[self.randrange(len(changed))] ^= self.choice((255, 1 << self.randrange(8)))
        return bytes(changed)

    def binary(self, content):
        if self.random() < 0.6:
            return self.flipped(content)
        return self.sequence(content, self.randbytes(self.randint(1, 4)))

    def text(self, text):
        for _ in self.some():
            kind = self.random()
            numbers = list(re.finditer(r"[0-9]+", text))
            if kind < 0.4 and numbers:
                found = self.choice(numbers)
                new = self.choice((self.choice(NUMBERS), str(self.randrange(20))))
                text = text[: found.start()] + new + text[found.end() :]
            else:
                parts = re.split(r"(?<=\n)" if kind < 0.55 else r"(\W)" if kind < 0.9 else "", text)
                text = "".join(self.sequence(parts, [self.odd()]))
        return text

    def encoded(self, content):
        """Text in UTF-8, as a file."""
        if self.random() < 0.15:
            return self.binary(content)
        return self.text(content.decode()).encode(errors="surrogatepass")

    def tree(self, data):
        data = copy.deepcopy(data)
        for _ in self.some():
            if places := list(_places(data)):
                holder, key = self.choice(places)
                alike = [other[name] for other, name in places if name == key]
                if self.random() < 0.15:
                    del holder[key]
                else:
                    holder[key] = copy.deepcopy(self._value(holder[key], alike))
        return data

    def _value(self, old, alike):
        kind = self.random()
        if kind < 0.3:
            return self.choice(alike)
        if kind < 0.45:
            return self.choice(VALUES)
        if isinstance(old, str):
            return self.text(old)
        if isinstance(old, list):
            return self.sequence(old, old[::-1])
        return self.choice(VALUES) if isinstance(old, dict | None) else self.choice(VALUES[3:14])

    def xml(self, content):
        if self.random() < 0.15:
            return self.encoded(content)
        root = ElementTree.fromstring(content)
        for _ in self.some():
            nodes = list(root.iter())
            node, other, kind = self.choice(nodes), self.choice(nodes), self.random()
            if kind < 0.15 and len(node):
                node.remove(self.choice(list(node)))
            elif kind < 0.3:
                node.append(copy.deepcopy(self.choice([other, *node])))
            elif node.text and node.text.strip():
                node.text = self.choice((self.text(node.text), self.odd(), other.text))
            elif node.attrib:
                key = self.choice(sorted(node.attrib))
                alike = self.choice([each.get(key) for each in nodes if key in each.attrib])
                new = self.choice((self.text(node.attrib.pop(key)), self.odd(), alike, alike, None))
                node.attrib.update({} if new is None else {key: new})
        return ElementTree.tostring(root)

    def zip(self, content, change):
        """`change` is given one member's name and bytes."""
        if self.random() < 0.1:
            # One entry names another way to compress, or claims to be encrypted.
            entry = self.choice(list(re.finditer(rb"PK\x01\x02", content))).start()
            fields = struct.pack("<HH", self.choice((0, 0, 1, 64)), self.choice((0, 12, 14, 99)))
            return content[: entry + 8] + fields + content[entry + 12 :]
        if self.random() < 0.3:
            # The directory at the end is where a zip says how it is to be read.
            cut = self.choice((0, content.find(b"PK\1\2")))
            return content[:cut] + self.binary(content[cut:])
        result = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
            chosen, dropped = self.choice(old.namelist()), self.random() < 0.05
            for name in old.namelist():
                if name != chosen:
                    new.writestr(name, old.read(name))
                elif not dropped:
                    new.writestr(name, change(name, old.read(name)))
        return result.getvalue()


def _places(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from _places(data[key])
