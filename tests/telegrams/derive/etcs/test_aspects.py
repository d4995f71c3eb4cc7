from telegrams.derive.etcs.aspects import aspect_title


def test_each_part_of_a_state_is_translated_and_english_is_the_name_in_the_file():
    name = "Stop (rising), Shunting may pass, {other}"
    assert aspect_title(name).render("en") == name
    assert aspect_title(name).render("sv") == "Stopp (stigande), Växling får passera, {other}"
