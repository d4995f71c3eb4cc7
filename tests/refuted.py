"""Plans that the proof refutes, for the tests of its pages."""

from tests.atc_line import group, line, planted
from tests.telegrams.proof.etcs.lines import sending, with_points

SIGNAL = "HS Ala 101"


def row_number(aspect):
    return [row["aspect"] for row in group(line(), SIGNAL)["rows"]].index(aspect)


def full_speed_into_the_loop():
    """Kör 40 sends the main speed of Kör 80."""
    return planted(SIGNAL, {f"rows.{row_number('Kör 40')}.telegrams.A": "4,12,0"})


def stop_that_sends_proceed():
    return planted(SIGNAL, {f"rows.{row_number('Stopp')}.telegrams.A": "4,1,0"})


def heavy_train():
    """No warning comes early enough for it."""
    data = line()
    data["trains"].append(
        {"name": "Malmtåg", "length": 700, "top_speed": 100, "braking": 0.42, "delay": 8}
    )
    return data


def late_restriction():
    """40 km/h from 600 m after a Eurobalise group, for a train with the ETCS curves."""
    restriction = "P65 Q_DIR=1 Q_SCALE=1 NID_TSR=2 D_TSR=600 L_TSR=300 Q_FRONT=0 V_TSR=8"
    train = {"name": "Freight", "length": 700, "top_speed": 100, "braking": 0.7, "delay": 4}
    train |= {"brake_percentage": 80, "brake_position": "freight-p"}
    return sending(with_points(), "Pos 53", restriction) | {"trains": [train]}
