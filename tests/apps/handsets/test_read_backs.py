import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import pytest
from django.db import connection

from apps.handsets import reporting
from apps.handsets.models import ReadBack
from telegrams.etcs.codec import decode, from_fields, user_data
from telegrams.etcs.shaping import deshape, shape, solutions
from tests.handsets import K1, K2, balise, channel, now
from tests.reviews import BOARD
from tests.telegrams.etcs.shaping import literal

RT = "ETCS_999_101.bal"


@pytest.fixture
def handset(handset, life):
    life.commission()
    return handset


def differences(outcome):
    return [(each["field"], each["expected"], each["found"]) for each in outcome["differences"]]


def outcomes(results):
    return [each["outcome"] for each in results]


def k2(number, states=None, **more):
    return channel(states or K2[number], "Hil_002.leu", number, **more)


def test_a_wrong_word_is_named_and_a_later_right_one_supersedes_it(handset):
    assert handset.status() == "waiting"
    [wrong] = handset.report(balise("7,2,3"))
    assert (wrong["outcome"], differences(wrong)) == ("wrong", [("Z", "2", "3")])
    assert (handset.status(), handset.status(position="B")) == ("wrong", "waiting")
    handset.report(balise())
    assert (handset.status(), ReadBack.objects.count()) == ("verified", 2)
    handset.report(balise("7,2,3"))
    assert handset.status() == "wrong"


def test_the_time_of_reading_decides_and_a_tie_is_wrong(handset):
    early, late = balise(), balise("7,2,3")
    handset.report(late)
    handset.report(early, balise(time=late["time"]))
    assert handset.status() == "wrong"


def test_a_repeated_report_counts_once(handset):
    wrong, reading = balise("7,2,3"), channel()
    assert [each["repeated"] for each in handset.report(wrong, wrong)] == [False, True]
    handset.report(balise(), reading)
    zone = datetime.fromisoformat(reading["time"]).astimezone(timezone(timedelta(hours=2)))
    respelt = reading | {"time": zone.isoformat(), "telegrams": reading["telegrams"][::-1]}
    assert [each["repeated"] for each in handset.report(wrong, respelt)] == [True, True]
    assert (handset.status(), ReadBack.objects.count()) == ("verified", 3)


def test_the_same_report_at_the_same_instant_counts_once(transactional_db, handset):
    """TEST_ON_POSTGRES runs it on PostgreSQL."""
    readings, barrier = [balise(), channel(), k2(1)], threading.Barrier(4)

    def send(order):
        barrier.wait()
        try:
            return sum(not each["repeated"] for each in handset.report(*readings[::order]))
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(send, (1, -1, 1, -1))) == 3 == ReadBack.objects.count()


def test_a_coder_is_verified_by_every_state_of_every_channel(handset):
    *most, last = K2[2].items()
    handset.report(k2(1, t1=900, position_id=[0, 2, 1]), k2(2, dict(most)))
    assert handset.status("K2") == "waiting"
    handset.report(k2(2, dict([last])))
    assert (handset.status("K2"), handset.status("HS Hil 21")) == ("verified", "waiting")
    handset.report(balise("4,0,5", "Hil_002.bal"))
    assert handset.status("HS Hil 21") == "verified"


def test_another_serial_number_starts_afresh(handset):
    handset.report(channel(), channel({"error1": "4,14,0"}, serial="a spare"))
    assert handset.status("K1") == "waiting"


def test_wrong_settings_stand_until_they_are_read_right(handset):
    [wrong] = handset.report(k2(1, t1=1720, position_id=[0, 2, 2]))
    assert differences(wrong) == [("Position ID", "0, 2, 1", "0, 2, 2"), ("T1", "900", "1720")]
    handset.report(k2(1, t1=900), k2(2))
    assert handset.status("K2") == "wrong"
    handset.report(k2(1, position_id=[0, 2, 1]))
    assert handset.status("K2") == "verified"


def test_a_state_that_the_file_lacks_is_wrong_until_all_is_read_anew(handset):
    [wrong] = handset.report(channel(K1 | {"Vänta kör 130": "4,14,6"}))
    assert differences(wrong) == [("Telegram", "no such state", "4,14,6")]
    handset.report(channel({"error1": "4,14,0"}))
    assert handset.status("K1") == "wrong"
    handset.report(channel())
    assert handset.status("K1") == "verified"


def test_inputs_are_compared_and_tell_rows_of_one_aspect_apart(handset, life):
    def row(**more):
        return channel(telegrams=[{"state": "Vänta stopp", "telegram": "4,14,0"} | more])

    [wrong] = handset.report(row(inputs="100........."))
    assert differences(wrong) == [("Inputs", "B00.........", "100.........")]
    twin = {"aspect": "Vänta stopp", "inputs": "BB0.........", "telegrams": {"A": "4,14,0"}}
    life.edit("atc_groups.0.rows.1", twin)
    life.commission()
    results = handset.report(row(), *(row(inputs=f"{x}.........") for x in ("B00", "BB0", "111")))
    assert outcomes(results) == ["refused", "right", "right", "wrong"]
    [part] = handset.get("board/", kind="coder", coder="K1").json()["results"][0]["parts"]
    assert (part["right"], part["total"]) == (2, 7)


def test_eurobalise_telegrams_are_compared_after_deshaping(handset):
    text = handset.get(f"files/{RT}/").content.decode()
    ours = bytes.fromhex(text.split("Telegram: ")[1].split()[0])
    user = deshape(ours).user
    theirs = literal.to_bytes(literal.candidate(user, *solutions(user)[-1]))
    assert theirs != ours
    fields = [(n, 102 if n == "NID_BG" else raw) for n, raw in decode(user).fields]
    cases = {
        "ours": ours,
        "theirs": theirs,
        "user data": user,
        "other group": shape(user_data(from_fields(fields))),
        "other fill": shape(user[:-2] + b"\0\xfc"),
        "damaged": bytes([ours[0] ^ 1]) + ours[1:],
        "cut": user[:40],
    }
    readings = [balise(value.hex(), RT, "0") for value in cases.values()]
    results = dict(zip(cases, handset.report(*readings), strict=True))
    assert outcomes(results.values()) == ["right"] * 3 + ["wrong"] * 3 + ["refused"]
    [(field, expected, found)] = differences(results["other group"])
    assert (field, expected[:3], found[:3]) == ("NID_BG", "101", "102")
    assert differences(results["other fill"])[0][0] == "The bits after packet 255"
    assert "check bits are wrong" in differences(results["damaged"])[0][2]
    assert outcomes(handset.report(balise(ours.hex(), RT, "1"))) == ["wrong"]


def test_a_verification_carries_over_only_where_the_file_is_unchanged(handset, life):
    reading = balise()
    handset.report(reading, channel())
    life.edit(f"{BOARD}.balises.1.telegram", "7,1,7")
    release = life.approve()
    assert (handset.status(awaiting=2), handset.status("K1", awaiting=2)) == ("waiting", "verified")
    handset.report(balise("7,1,7", name="B"), awaiting=2)
    assert (handset.status(), handset.status(position="B")) == ("verified", "waiting")
    life.commission(release)
    [again] = handset.report(reading)
    assert (again["repeated"], again["release"]["number"]) == (True, 1)
    assert (handset.status(), handset.status(position="B")) == ("waiting", "verified")
    life.edit(f"{BOARD}.balises.1.telegram", "7,1,6")
    life.commission()
    assert (handset.status(), handset.status("K1")) == ("waiting", "verified")


def test_what_cannot_be_judged_is_refused_and_stops_nothing_else(handset):
    past = reporting.CLOCK_TOLERANCE.total_seconds() + 600
    twice = channel(telegrams=[{"state": "error1", "telegram": t} for t in ("4,14,1", "4,14,0")])
    cases = {
        "has no file Hil_009.bal": balise(file="Hil_009.bal"),
        "programs no balise C": balise(name="C"),
        "programs no balise A": balise(file="Hil_002.leu"),
        "programs no channel 1": channel({"Stopp": "4,0,0"}, "Hil_003.bal"),
        "has no position ID": channel(position_id=[0, 1, 1]),
        "given twice": twice,
        "a word is 0 to 15": balise("7,2,16"),
        "in the future": balise(time=now(seconds=past)),
        "before the file was approved": balise(time=now(seconds=-past)),
        "time: Give a time with its zone": balise(time="2027-03-24T09:15:00"),
        "time: Give a time with": balise(time="0001-01-01T00:00:00+01:00"),
        "serial: This must be text": balise(serial=1041),
        "serial: This field may not be blank": balise(serial=" "),
        "serial: A control character": balise(serial="a\nb"),
        "seriel: This key is unknown": balise(seriel="1"),
        "Give either": balise(t1=900),
        "telegrams.0.telegram": channel(telegrams=[{"state": "error1"}]),
        "Expected a dictionary": [],
    }
    *results, good = handset.report(*cases.values(), balise())
    for cause, result in zip(cases, results, strict=True):
        assert cause in result.get("cause", ""), result
    assert (good["outcome"], ReadBack.objects.count()) == ("right", 1)
