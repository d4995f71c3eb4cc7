import csv

from telegrams.etcs.codec import decode
from telegrams.exchange.register import write_register
from tests.plans import changed, hillared, plan_of
from tests.spreadsheets import notes, opened


def rows_of(data):
    exported = write_register(plan_of(data), ".csv")
    return list(csv.DictReader(exported.content.decode("utf-8-sig").splitlines())), notes(exported)


def test_every_balise_is_listed_at_its_own_place_with_its_words():
    rows, _ = rows_of(changed(hillared(), "atc_groups.3.direction", "falling"))
    assert len({(row["Group"], row["Balise"]) for row in rows}) == 4 * 2 + 10 * 2
    atc = {(r["Group"], r["Balise"], r["State"], r["Km"], r["X"], r["Y"], r["Z"]) for r in rows}
    assert ("HT Hil 14+000", "B", "fixed", "13+997", "7", "1", "6") in atc
    assert ("HS Hil 21", "B", "Kör 40", "12+003", "9", "4", "2") in atc
    assert ("HS Hil 21", "A", "error3", "12+000", "4", "0", "3") in atc
    header = dict(decode(bytes.fromhex(rows[-1]["User data (hex)"])).fields)
    assert (header["NID_BG"], header["N_PIG"], rows[-1]["Km"]) == (110, 1, "31+003")


def test_a_balise_without_a_telegram_is_listed_and_told():
    rows, told = rows_of(changed(hillared(), "etcs", None))
    assert sum(row["System"] == "ETCS" for row in rows) == 20
    assert "Unfinished groups, with empty cells: RT, RE" in told


def test_the_workbook_says_whose_the_columns_are():
    book = opened(write_register(plan_of(hillared()), ".xlsx").content)
    assert "Balisverk's own" in book["About"]["A2"].value
    assert book["Register"]["A2"].value == "FS Hil 21"
