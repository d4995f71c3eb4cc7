from tests.plans import eurobalises
from tests.telegrams.rules.etcs.cases import (
    added,
    dropped,
    exempelby,
    found,
    judged,
    national,
    p42,
    p65,
    rewritten,
    sends,
    tampered,
    with_header,
)

NETWORK = "P45 Q_DIR=2 NID_MN=24021"
MARKER = "P0 NID_VBCMK=1"
PAIR = sends(NETWORK)
DEMO = exempelby()


def filling(bits):
    """Header and end take 58 bits, and packet 44 has 32 before its data."""
    return sends("P44 Q_DIR=1 NID_XUSER=1 DATA=" + "0" * (bits - 90))


def line_up(direction):
    return national(eurobalises({})) | {"lines": [{"name": "Main", "up_direction": direction}]}


test_makeup = judged(
    ("026/3.4.1", sends(balises=8), sends(balises=9), "error"),
    ("026/3.4.1", sends(balises=1), sends(balises=0), "error"),
    ("026/3.4.4.3.2", sends(linked=False), sends(linked=False, balises=1), "error"),
    ("036/4.3.1.2", filling(830), filling(831), "error"),
    ("0630/6", national(sends()), national(sends(balises=1)), "error"),
    ("0630/6", sends(balises=3), national(sends(balises=3)), "error"),
    ("0630/7.1:linked", national(sends()), national(sends(linked=False)), "error"),
    ("0630/7.1:duplicates", DEMO, national(sends(NETWORK, balises=3)), "error"),
    ("0630/7.1:direction", line_up("rising"), line_up("falling"), "warning"),
)

test_headers = judged(
    ("026/3.4.2.2", PAIR, with_header(PAIR, "1", "1", n_pig=0), "error"),
    ("026/3.4.2.2", sends(balises=5), with_header(PAIR, "1", "01", n_total=2), "error"),
    ("026/3.4.2.2", DEMO, with_header(PAIR, "1", "1", nid_bg=2), "error"),
    ("026/3.4.4.3.3", sends(linked=False), with_header(PAIR, "1", "1", q_link=0), "error"),
    ("026/3.4.4.3.3", PAIR, with_header(PAIR, "1", "1", version="2.0"), "warning"),
    ("026/3.16.2.4", DEMO, with_header(DEMO, "cTAF", "0", m_mcount=1), "error"),
    ("026/3.16.2.4", PAIR, with_header(PAIR, "1", "01", m_mcount=254), "error"),
    ("026/7.5.1.71", DEMO, with_header(PAIR, "1", "01", m_mcount=7), "warning"),
    ("026/7.5.1.63", sends(balises=3), with_header(PAIR, "1", "1", m_dup=1), "error"),
    ("026/7.5.1.63", PAIR, with_header(PAIR, "1", "0", m_dup=0), "error"),
    ("026/3.16.2.4.8.2", PAIR, dropped(PAIR, "1", 45, only="1"), "error"),
    ("026/8.4.2.3", sends(MARKER, NETWORK), sends(NETWORK, MARKER), "error"),
    ("026/8.4.2.3", sends(MARKER), sends(MARKER, MARKER), "error"),
    ("026/3.4.2.3", sends(NETWORK, balises=1), sends(p65(1), balises=1), "warning"),
    ("026/3.4.3.3", sends(p42(sleep=1)), sends(p42(sleep=1), balises=1), "error"),
    ("026/3.16.2.4.9", DEMO, sends("P254 Q_DIR=2"), "warning"),
    ("BV/default-telegram", DEMO, dropped(DEMO, "cTAF", 254, only="default"), "warning"),
    ("BV/default-telegram", DEMO, rewritten(DEMO, "SH limit", 132, Q_ASPECT=1), "warning"),
    (
        "BV/default-telegram",
        DEMO,
        tampered(DEMO, "cTAF", lambda each: None if each.state == "default" else each),
        "warning",
    ),
    (
        "BV/default-telegram",
        DEMO,
        added(DEMO, "cTAF", "P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG=208", only="error3"),
        "warning",
    ),
)


def test_a_telegram_that_is_too_long_gives_the_size_of_each_packet():
    [finding] = found(sends(NETWORK, *[p65(n) for n in range(11)]), "036/4.3.1.2")
    assert f"needs {58 + 47 + 11 * 71} bits" in str(finding.message)
    assert "packet 45: 47, packet 65: 71" in str(finding.message)
