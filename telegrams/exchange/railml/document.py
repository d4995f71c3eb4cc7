"""A railML file as a tree whose nodes know their line, and the faults found in it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from pyexpat import ErrorString, errors
from typing import Any, TypeVar

from defusedxml.ElementTree import DefusedXMLParser, ParseError

from telegrams.exchange.limits import MB, require_plain_xml
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.transfer import MOST_COLLECTED, MOST_PROBLEMS, BadFile, Problem, some
from telegrams.messages import Message, Refusal, msg
from telegrams.textfile import decode_saved, encoding_of

T = TypeVar("T")

LARGEST_FILE = 100 * MB
MOST_ELEMENTS = 1_500_000
MOST_ATTRIBUTES = 4_000_000
_MOST_NAMES = 100

FUNCTIONAL = "infrastructure/functionalInfrastructure"

_ROOT = re.compile(
    r"(\{https?://www\.railml\.org/schemas/3\.[0-9]\})railML"
    r"|(\{https?://www\.railml\.org/schemas/20(?:13|16|18|21)\})(?:railml|infrastructure)"
)
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]{0,200}\?>")
_CODE_PAGE = re.compile(
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["']((?:iso-8859-|windows-|cp|ibm|latin-?)[0-9]+|macintosh)""",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,20}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?")
_NAMES = ("name", "hasName", "objectName")
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_XML_FAULTS = {
    errors.XML_ERROR_TAG_MISMATCH: msg("mismatched tag"),
    errors.XML_ERROR_NO_ELEMENTS: msg("it ends too early"),
    errors.XML_ERROR_UNCLOSED_TOKEN: msg("it ends too early"),
    errors.XML_ERROR_DUPLICATE_ATTRIBUTE: msg("an attribute stands twice"),
    errors.XML_ERROR_UNDEFINED_ENTITY: msg("undefined entity"),
    errors.XML_ERROR_UNBOUND_PREFIX: msg("a prefix has no namespace"),
}


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip()


class ElementFault(Refusal):
    """What is wrong with one element."""

    def __init__(self, node: "Node", cause: Message) -> None:
        owner = node
        while not owner.get("id") and owner.parent:
            owner = owner.parent
        element = f"{owner.tag} {owner.get('id')[:60]}" if owner.get("id") else node.tag
        super().__init__(
            msg("Line {line}, {element}: {cause}", line=node.line, element=element, cause=cause)
        )
        self.line = node.line


@dataclass(slots=True, eq=False)
class Node:
    """`tag` is without the railML namespace; an element of another keeps its own."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Node | None" = field(repr=False)
    children: list["Node"] = field(default_factory=list, repr=False)
    text: str = ""
    twin: "Node | None" = field(default=None, repr=False)
    """Another element with the same id."""

    def all(self, path: str) -> list["Node"]:
        nodes = [self]
        for tag in path.split("/"):
            nodes = [child for node in nodes for child in node.children if child.tag == tag]
        return nodes

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def add(self, tag: str, source: "Node | None" = None, /, **attributes: object) -> "Node":
        """A new child, which faults report at the line of `source`. None is no attribute."""
        given = {key: str(value) for key, value in attributes.items() if value is not None}
        self.children.append(Node(tag, given, (source or self).line, self))
        return self.children[-1]

    def first(self, path: str) -> "Node | None":
        return next(iter(self.all(path)), None)

    def ref(self, path: str) -> str:
        """The id that a child points at."""
        return next((bare(each.get("ref")) for each in self.all(path)), "")

    def get(self, key: str) -> str:
        return self.attributes.get(key, "").strip()

    @property
    def id(self) -> str:
        return bare(self.get("id"))

    @property
    def name(self) -> str:
        names = (tidy(each.get("name")) for each in self.children if each.tag in _NAMES)
        return next(filter(None, names), "")

    @property
    def label(self) -> str:
        return self.name or self.get("id") or f"{self.tag} {self.line}"

    def entry(self, register: str) -> str:
        found = (each for each in self.all("designator") if each.get("register") == register)
        return next((tidy(each.get("entry")) for each in found), "")

    def number(self, key: str) -> Decimal | None:
        if not (text := self.get(key)):
            return None
        if not _NUMBER.fullmatch(text) or abs(Decimal(text)) >= 10**9:
            raise self.bad(key, msg("a number such as 12.5"))
        return Decimal(text)

    def whole(self, key: str) -> int | None:
        number = self.number(key)
        if number is not None and (number < 0 or number != int(number)):
            raise self.bad(key, msg("a whole number, 0 or more"))
        return None if number is None else int(number)

    def choice(self, key: str, meanings: Mapping[str, T]) -> T | None:
        if not (text := self.get(key)):
            return None
        for word, meaning in meanings.items():
            if word.lower() == text.lower():
                return meaning
        raise self.bad(key, msg("one of {choices}", choices=tuple(meanings)))

    def flag(self, key: str) -> bool | None:
        return self.choice(key, _FLAGS)

    def target(self, key: str, known: Mapping[str, T]) -> T:
        """What the reference in an attribute points at."""
        if (found := known.get(bare(self.get(key)))) is None:
            raise self.bad(key, msg("the id of such an element in the file"))
        return found

    def bad(self, key: str, wanted: Message) -> ElementFault:
        return ElementFault(
            self,
            msg(
                "{key} is “{text}” but must be {wanted}.",
                key=key,
                text=self.get(key)[:60],
                wanted=wanted,
            ),
        )


class RailmlReport:
    """Gathers the faults that cost the file, the objects left out, and what each note is about."""

    def __init__(self) -> None:
        self.faults: list[ElementFault] = []
        self.left_out: list[ElementFault] = []
        self.lost: set[tuple[str, str]] = set()
        """The section and label of each object that could not be merged."""
        self._notes: dict[Message, dict[str, None]] = defaultdict(dict)

    @contextmanager
    def trying(self, node: Node, vital: bool = False) -> Iterator[None]:
        """A fault leaves the object out. In a `vital` one, it costs the file."""
        try:
            yield
        except Refusal as refusal:
            fault = (
                refusal
                if isinstance(refusal, ElementFault)
                else ElementFault(node, refusal.message)
            )
            self.add(fault, vital)

    def add(self, fault: ElementFault, vital: bool) -> None:
        (self.faults if vital else self.left_out).append(fault)
        self._require_few_faults()

    def _require_few_faults(self) -> None:
        if len(self.faults) + len(self.left_out) > MOST_COLLECTED:
            cause = msg(
                "More than {limit} elements have faults, so the rest was not read.",
                limit=MOST_COLLECTED,
            )
            first = [*self.faults, *self.left_out][: min(MOST_COLLECTED, MOST_PROBLEMS - 1)]
            raise BadFile([Problem(cause), *(Problem(each.message) for each in first)])

    def note(self, text: Message, *names: str) -> None:
        self._notes[text].update(dict.fromkeys(name[:80] for name in names))

    def require_no_faults(self) -> None:
        self._require_few_faults()
        if self.faults:
            faults = sorted(self.faults, key=lambda each: each.line)
            raise BadFile([Problem(each.message) for each in faults])

    @property
    def losses(self) -> tuple[Message, ...]:
        """A message for each object that is left out for a fault."""
        causes = dict.fromkeys(f.message for f in sorted(self.left_out, key=lambda f: f.line))
        lost = [msg("Left out. {fault}", fault=cause) for cause in causes]
        if len(lost) > MOST_PROBLEMS:
            lost[MOST_PROBLEMS:] = [msg("And {count} more.", count=len(lost) - MOST_PROBLEMS)]
        return tuple(lost)

    @property
    def notes(self) -> tuple[Message, ...]:
        return tuple(
            msg(
                "{note} This concerns {count}: {names}.",
                note=text,
                count=len(names),
                names=some(list(names), _MOST_NAMES),
            )
            if names
            else text
            for text, names in self._notes.items()
        )


class _Builder:
    """The parser's target."""

    def __init__(self, report: RailmlReport) -> None:
        self.expat: Any = None
        self.top = self._open = Node("", {}, 0, None)
        self._prefix = ""
        self._by_id: dict[str, Node] = {}
        self._report = report

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._open is self.top:
            if not (root := _ROOT.fullmatch(tag)):
                raise Refusal(
                    msg(
                        "This is not railML 2.2 to 2.5 or 3: the root element is {tag}.",
                        tag=tag[:100],
                    )
                )
            self._prefix = root[1] or root[2]
        node = Node(
            tag.removeprefix(self._prefix), attributes, self.expat.CurrentLineNumber, self._open
        )
        self._open.children.append(node)
        self._open = node
        if "id" in attributes and node.parent and node.parent.tag == _LISTS.get(node.tag):
            if other := self._by_id.get(node.id):
                node.twin, other.twin = other, node
                if node.tag == other.tag and node.tag in _CARRYING:
                    self._report.add(ElementFault(node, same_id(other)), vital=True)
            self._by_id[node.id] = node

    def end(self, _: str) -> None:
        self._open = self._open.parent or self.top

    def data(self, text: str) -> None:
        if self._open.tag.endswith("}title") and len(self._open.text) < 1000:
            self._open.text += text


# The objects that others point at, or that are matched by id. Their ids must differ. An
# interlocking object may share its UUID with one of these, so it is not among them.
_LISTS = {
    "linearPositioningSystem": "linearPositioningSystems",
    "netElement": "netElements",
    "balise": "balises",
    "baliseGroup": "baliseGroups",
    "signalIS": "signalsIS",
    "track": "tracks",
}
_CARRYING = ("linearPositioningSystem", "netElement", "track")
"""All else lies on these, so a doubt about which is meant costs the file."""


def same_id(other: Node) -> Message:
    return msg("The element on line {line} has the same id.", line=other.line)


def parse(content: bytes, encoding: str, report: RailmlReport) -> Node:
    if len(content) > LARGEST_FILE:
        raise Refusal(msg("The file is larger than {limit} MB.", limit=LARGEST_FILE // MB))
    plain = _as_utf8(content, encoding, report)
    if not plain.strip():
        raise Refusal(msg("The file is empty."))
    if plain.count(b"<") - plain.count(b"</") > MOST_ELEMENTS:
        raise Refusal(msg("The XML has more than {limit} elements.", limit=MOST_ELEMENTS))
    if plain.count(b"=") > MOST_ATTRIBUTES:
        raise Refusal(msg("The XML has more than {limit} attributes.", limit=MOST_ATTRIBUTES))
    if any(plain.find(b"<", at, at + MB) < 0 for at in range(0, len(plain) - MB, MB)):
        raise Refusal(msg("A tag or a text in the XML is longer than 1 MB."))
    require_plain_xml(plain)
    builder = _Builder(report)
    parser = DefusedXMLParser(target=builder, forbid_dtd=True)
    builder.expat = parser.parser
    try:
        parser.feed(plain)
        parser.close()
    except ParseError as error:
        line, column = error.position
        raise Refusal(
            msg(
                "Line {line}, column {column}: this is not XML ({cause}).",
                line=line,
                column=column + 1,
                cause=_XML_FAULTS.get(
                    ErrorString(error.code), msg("a character or tag is out of place")
                ),
            )
        ) from None
    report.require_no_faults()
    return builder.top.children[0]


def _as_utf8(content: bytes, encoding: str, report: RailmlReport) -> bytes:
    """An editor that saves a file in another encoding leaves the declaration as it was, so that
    counts only where the bytes are not Unicode."""
    declared = _CODE_PAGE.match(content[:500])
    if declared and not encoding and not _is_unicode(content):
        encoding = declared[1].decode()
    text, note = decode_saved(content, encoding)
    if note:
        report.note(note)
    if declaration := _DECLARATION.match(text):
        text = re.sub(r"[^\r\n]", " ", declaration[0]) + text[declaration.end() :]
    return text.encode("utf-8", "surrogatepass")


def _is_unicode(content: bytes) -> bool:
    try:
        content.decode(encoding_of(content))
    except UnicodeDecodeError:
        return False
    return True
