"""The register list: every balise with each telegram that it can send, for the asset register."""

from collections.abc import Iterator

from telegrams.atc.words import Xyz
from telegrams.derive.coding import AnyCoding, Occasion, in_order
from telegrams.derive.design import Design, derive
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.derive.placing import offsets
from telegrams.etcs.codec import user_data
from telegrams.etcs.telegram import Telegram
from telegrams.exchange.tables.columns import Column
from telegrams.exchange.tables.csv_file import write_csv
from telegrams.exchange.tables.sheet import Head, HeadedTable, Value
from telegrams.exchange.tables.text import quoted
from telegrams.exchange.tables.xlsx_writer import write_xlsx
from telegrams.exchange.transfer import Exported, some
from telegrams.exchange.vocabulary import SHEETS, VALUES
from telegrams.messages import Message, Refusal, msg, verbatim
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.values import sign

EXTENSIONS = (".xlsx", ".csv")
OUR_COLUMNS = msg(
    "The columns of the register list are Balisverk's own, not an import format of BIS. Agree on "
    "them with whoever receives the list."
)
_UNREVIEWED = msg("The list shows the plan as it stands. It has not been checked or reviewed.")
_KEYS = (
    *("group", "system", "nid_c", "nid_bg", "line", "track", "km", "direction", "balise"),
    *("switchable", "coder", "channel", "stem", "state", "inputs", "x", "y", "z", "user_data"),
)
_NUMERIC = ("nid_c", "nid_bg", "channel", "x", "y", "z")


def write_register(plan: Plan, extension: str) -> Exported:
    if extension not in EXTENSIONS:
        raise Refusal(
            msg("The file's name must end in one of {extensions}.", extensions=EXTENSIONS)
        )
    design = derive(plan)
    codings = {id(coding.group): coding for coding in design.codings}
    groups: list[AtcGroup | EtcsGroup] = [*design.plan.atc_groups, *design.plan.etcs_groups]
    rows = [row for group in groups for row in _rows(design, group, codings.get(id(group)))]
    notes: list[Message] = [OUR_COLUMNS, _UNREVIEWED]
    gaps = [r["group"] for r in rows if not r.get("km") or not ("x" in r or r.get("user_data"))]
    if gaps:
        names = some([str(name) for name in dict.fromkeys(gaps)])
        notes.append(msg("Unfinished groups, with empty cells: {names}.", names=names))
    heads = [Head(Column(key).title, numeric=key in _NUMERIC) for key in _KEYS]
    cells = [[_cell(row.get(key)) for key in _KEYS] for row in rows]
    table = HeadedTable(SHEETS.title("register"), heads, cells, banded=True)
    if extension == ".csv":
        return Exported(write_csv(table), tuple(notes))
    return Exported(write_xlsx([verbatim(quoted(plan.name)), *notes], [table]), tuple(notes))


def _cell(value: Value) -> Value:
    return quoted(value) if isinstance(value, str) else value


def _rows(
    design: Design, group: AtcGroup | EtcsGroup, coding: AnyCoding | None
) -> Iterator[dict[str, Value]]:
    track, etcs = design.layout.tracks.get(group.track), design.plan.etcs
    own: dict[str, Value] = {
        "group": group.label,
        "system": "ATC" if isinstance(group, AtcGroup) else "ETCS",
        "line": track.line if track else None,
        "track": group.track,
        "direction": VALUES.title(group.direction),
        "stem": coding.stem if coding else None,
    }
    if isinstance(group, AtcGroup):
        along = {str(name): millimetres(offset) for name, offset in offsets(group).items()}
    else:
        own |= {"nid_c": etcs.nid_c_of(group) if etcs else group.nid_c, "nid_bg": group.nid_bg}
        along = {str(n): n * group.gap for n in range(min(group.balises, MOST_BALISES))}
    if not along:
        yield own
    for name, offset in along.items():
        balise = own | {"balise": name, "km": _address(design.layout, group, offset)}
        if not (coding and (emissions := in_order(coding.of(name)))):
            yield balise
            continue
        for each in emissions:
            switchable = each.occasion is not Occasion.FIXED
            yield (
                balise
                | _telegram(each.telegram)
                | {
                    "switchable": VALUES.title("yes" if switchable else "no"),
                    "coder": group.coder if switchable else None,
                    "channel": coding.channels.get(name) or None,
                    "state": each.state,
                    "inputs": each.inputs,
                }
            )


def _address(layout: Layout, group: AtcGroup | EtcsGroup, offset: int) -> str | None:
    chainage, position = layout.chainage(group.track), layout.position(group)
    if chainage is None or position is None:
        return None
    position += offset * sign(group.direction)
    return str(chainage.address(position)) if position >= 0 else None


def _telegram(telegram: Xyz | Telegram) -> dict[str, Value]:
    if isinstance(telegram, Xyz):
        return {"x": telegram.x, "y": telegram.y, "z": telegram.z}
    try:
        return {"user_data": user_data(telegram).hex().upper()}
    except Refusal:
        return {}
