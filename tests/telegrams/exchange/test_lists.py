import pytest

from telegrams.exchange.transfer import Question
from telegrams.messages import speaking
from telegrams.plan.file import read_plan
from tests.plans import changed, findings, hillared, plan_of
from tests.shared import ROOT, shared
from tests.spreadsheets import imported, notes, places, refused, written

GROUPS = "riktning;SPÅR;Grupp-ID;Kilometertal;Landskod\nstigande;E;7;1314 + 005;999\n"
TOWNS = {"Utrecht Z": "rising", "Utrecht N": "falling"}
TOWNS |= {"Amsterdam Z": "falling", "Amsterdam N": "rising"}


@pytest.fixture
def base():
    return plan_of(hillared())


def test_a_lone_list_makes_a_plan_whose_check_tells_what_is_missing():
    result = imported(GROUPS, name="North")
    assert result.plan.data() == {
        "format": "balisverk-plan/1",
        "name": "North",
        "lines": [{"name": "North"}],
        "tracks": [{"name": "E", "line": "North"}],
        "etcs_groups": [{"nid_bg": 7, "track": "E", "km": "1314+005", "direction": "rising"}],
    }
    assert "NID_C 999" in notes(result)
    assert findings(result.plan.data(), "026/7.5.1.86")
    settings = imported(GROUPS, constants={"version": "2.1"}).plan.etcs
    assert (settings.version, settings.nid_c) == ("2.1", 999)


def test_a_list_changes_only_what_it_has_columns_for(base):
    result = imported("NID_BG,Km,RBC\n110,31+050,[]\n", base)
    data = changed(changed(hillared(), "etcs_groups.9.km", "31+050"), "etcs_groups.9.rbc", None)
    assert (result.plan, result.merged) == (plan_of(data), True)


def test_a_role_keeps_the_keys_that_the_list_lacks(base):
    group = imported("NID_BG,Role\n103,Pos\n103,LTA_e2/3\n", base).plan.etcs_groups[2]
    assert group.data()["roles"] == [{"role": "Pos"}, *hillared()["etcs_groups"][2]["roles"]]


@pytest.mark.parametrize(
    "text",
    [
        "Grupp;Besked;Ingångar;A;B\nfs hil 21;Ny;1B0.........;4,14,3;9,4,12",
        "Group,Aspect,Inputs,AX,AY,AZ\nFS Hil 21,Ny,1b0………,4,14,3",
        "Typ;Plats;Namn;Signalbesked;Ingångar;Balis;X;Y;Z\nFS;Hil;21;Ny;1B0.........;A;4;14;3",
        f"Group;Aspect;{';'.join(map(str, range(1, 13)))};A\nFS Hil 21;Ny;1;B;0;{'-;' * 9}4 14 3",
    ],
)
def test_code_rows_in_any_layout_join_the_code_table(base, text):
    data = hillared()
    row = {"aspect": "Ny", "inputs": "1B0.........", "telegrams": {"A": "4,14,3"}}
    data["atc_groups"][0]["rows"].append(row)
    assert imported(text, base).plan == plan_of(data)


def test_a_code_row_updates_the_row_of_its_aspect(base):
    plan = imported("Grupp;Besked;B\nHS Hil 21;Kör 40;9,4,3", base).plan
    assert plan == plan_of(changed(hillared(), "atc_groups.1.rows.1.telegrams.B", "9,4,3"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Grupp;Besked;B\nFS Hil 21;Vänta stopp;9,4,0", "row 2, column C (B): Balise B is fixed"),
        ("Grupp;Besked;A\nFS Hil 99;Stopp;4,0,0", "row 2: The plan has no group FS Hil 99"),
        ("Grupp;Besked;A\nFS Hil 21;Stopp;4,0,K", "column C (A): “4,0,K”: the error code"),
        ("Grupp;Besked;Ingångar\nFS Hil 21;Stopp;1010", "has become the number 1010"),
        ("Grupp;Besked;1;2\nFS Hil 21;Stopp;1;0", "row 2: 3: An input is 1, 0, B"),
        ("Grupp;X;Y;Z\nFS Hil 21;4;0;0", "No column is known to hold Balise"),
        ("Grupp;Balis;Km\nFS Hil 21;B;11+003", "no row gives the position of that"),
        ("Grupp;Balis;Km;Riktning\nFS Hil 21;A;9+003;stigande\nFS Hil 21;B;9+000;", "the other"),
        (GROUPS.replace("999", "74"), "column E (Landskod): A plan has one such value, here 999"),
        (GROUPS + "fallande;E;7;1314+005;999", "row 3, column A (riktning): Row 2 says rising"),
        (GROUPS.replace(";E;", ";e;"), "“e” is spelt “E” elsewhere"),
        (GROUPS.replace("stigande", ""), "row 2, column A (riktning): This is missing"),
        ("NID_BG;Km;Spår\n7;1+000;E", "No column is known to hold Direction"),
        ("NID_BG;Km;Kilometertal\n101;1+000;2+000", "Several columns hold Km"),
        ("NID_BG;Km\n101;357", "plain numbers such as 357"),
        ("NID_BG;Km\n101;1+000\n101;357", "row 3, column B (Km): “357” is not a km address"),
        ("NID_BG;Läge (m)\n101;23000", "Main has kilometres that are not 1000 m"),
        ("NID_BG;Besked\n101;Stopp", "This belongs to an ATC group"),
        ("Namn;Km;Spår;Riktning\nRT;1+000;E;stigande", "No column tells what the groups are"),
        ("NID_BG;Kodare;Kodartyp\n101;K1;DS", "K1 is of type JGN30104"),
    ],
)
def test_what_is_not_certain_is_refused(base, text, cause):
    assert cause in str(refused(text, base))


def test_every_bad_row_is_told():
    bad = refused(GROUPS + "stigande;E;x;1+000;999\n\nstigande;E;9;1-000;999\nupp;;10;1+000;999")
    assert [place[1:] for place in places(bad)] == [
        (3, "C (Grupp-ID)"),
        (5, "D (Kilometertal)"),
        (6, "A (riktning)"),
        (6, "B (SPÅR)"),
    ]
    assert bad.survey.questions == (Question("direction", "upp", ("rising", "falling")),)


@pytest.mark.parametrize(
    ("heading", "value", "columns"),
    [
        ("Km", "12345", {}),
        ("Km", "12,345", {}),
        ("Läge (m)", "12 345 m", {}),
        ("Km", "12,3450", {"Km": "kilometres"}),
        ("Km;M", "12;345", {"Km": "km", "M": "km"}),
    ],
)
def test_positions_in_other_units(heading, value, columns):
    text = f"NID_BG;Riktning;{heading}\n1;stigande;{value}"
    assert str(imported(text, columns=columns).plan.etcs_groups[0].km) == "12+345"


def test_balise_positions_give_direction_and_offsets():
    text = "Grupp;Balis;Km;Telegram\nX1;B;1+997.5;9,1,1\nX1;A;2+000;4,0,0\nX1;P;2+003;8,1,1"
    plan = imported(text).plan
    [group] = plan.atc_groups
    assert (group.label, str(group.km), group.direction) == ("? ? X1", "2+000", "falling")
    assert [(b.name, b.offset) for b in group.balises] == [("P", None), ("A", None), ("B", 2.5)]
    assert [each.field for each in findings(plan.data(), "BV/placeholder")] == ["type", "place"]
    named = imported(text, constants={"type": "HS", "place": "Hil"}).plan
    assert not findings(named.data(), "BV/placeholder")


@pytest.mark.parametrize("name", ["exempelby", "hillared"])
@pytest.mark.parametrize("language", ["en", "sv"])
def test_a_csv_carries_the_groups_whole_and_tells_the_rest(name, language):
    plan = read_plan((ROOT / "fixtures" / f"{name}.json").read_bytes())
    with speaking(language):
        exported = written(plan, ".csv")
    alone = imported(exported.content).plan
    assert (alone.atc_groups, alone.etcs_groups) == (plan.atc_groups, plan.etcs_groups)
    assert imported(exported.content, plan).plan == plan
    assert len(exported.notes) == 1
    assert f"({len(plan.routes)})" in notes(exported)


def test_a_csv_says_when_it_cannot_come_back():
    plan = plan_of(changed(hillared(), "etcs_groups.1.nid_bg", 101))
    assert "cannot be imported as it is" in notes(written(plan, ".csv"))


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-2", "007", "1-2", "1E5", "'=1", "02-jan"])
def test_text_in_a_csv_stays_text(name):
    plan = plan_of(changed(hillared(), "etcs_groups.0.name", name))
    content = written(plan, ".csv").content
    assert f",'{name}," in content.decode()
    assert imported(content).plan.etcs_groups[0].name == name


def test_the_dutch_list_gives_the_groups_of_the_dutch_plan():
    content = shared("data/etcs/nl_etcs_balise_groups.csv").read_bytes()
    assert [each.field for each in refused(content).survey.questions] == ["direction"]
    columns = {"Lint": "line", "Spoornr": "track", "Or BG": "direction", "Or Lint": "direction"}
    assert {each.text for each in refused(content, columns=columns).survey.questions} == set(TOWNS)
    plan = imported(content, columns=columns, values={"direction": TOWNS}).plan
    known = read_plan(shared("data/plans/amsterdam-utrecht.json").read_bytes())

    def placed(each):
        return {(g.nid_bg, g.track, g.km, g.direction) for g in each.etcs_groups}

    assert placed(plan) == placed(known)
    assert {t.name: t.line for t in plan.tracks} == {t.name: t.line for t in known.tracks}


def test_the_lysaker_runs_give_the_groups_of_the_lysaker_plan():
    content = shared("data/atc/lysaker_runs.csv").read_bytes()
    survey = refused(content).survey
    assert (survey.divider.text, [each.text for each in survey.questions]) == ("run", ["LYS_104"])
    known = read_plan(shared("data/plans/lysaker.json").read_bytes())
    one = imported(content, only={"run": "lysaker-4105"}).plan
    assert [(g.km, g.direction, g.balises) for g in one.atc_groups] == [
        (g.km, g.direction, g.balises) for g in known.atc_groups
    ]
    values = {"direction": {"LYS_104": "falling"}}
    both = imported(content, columns={"run": "track"}, values=values).plan
    assert sum(len(group.balises) for group in both.atc_groups) == 76
    assert imported(content, both, columns={"run": "track"}, values=values).plan == both
