from telegrams.codefiles.content import files_of
from telegrams.codefiles.reader import read_file
from telegrams.codefiles.writer import write_files
from telegrams.derive.design import derive
from telegrams.release.differences import Side, file_differences
from tests.plans import changed, hillared, plan_of


def side(data, name):
    files = [f for coding in derive(plan_of(data)).codings for f in files_of(coding)]
    written = write_files([file for file in files if file.name == name])
    return Side(read_file(name, written[name]))


def between(name, path, value):
    return file_differences(side(hillared(), name), side(changed(hillared(), path, value), name))


def test_one_word():
    found = between("Hil_002.leu", "atc_groups.1.rows.1.telegrams.A", "4,2,0")
    [change] = found.atc
    assert (found.lines, found.etcs, change.balise, change.state) == ([], [], "A", "Kör 40")
    assert change.words == [("X", 4, 4), ("Y", 1, 2), ("Z", 0, 0)]
    assert "40" in str(change.before.meaning)
    assert "50" in str(change.after.meaning)


def test_inputs_and_the_lines_that_follow_from_them():
    found = between("Hil_001.il", "atc_groups.0.rows.2.inputs", "001.........")
    [change] = found.telegrams
    assert (change.before.inputs, change.after.inputs) == ("00B.........", "001.........")
    assert [line.field for line in found.lines] == ["Input configuration"]


def test_a_removed_row_and_a_removed_file():
    [change] = between("Hil_001.il", "atc_groups.0.rows.2", None).telegrams
    assert (change.state, change.after) == ("Vänta kör 80", None)
    gone = file_differences(side(hillared(), "Hil_004.bal"), None)
    assert [each.words[0] for each in gone.atc] == [("X", 7, None)] * 2


def test_one_packet_variable():
    found = between("ETCS_999_102.bal", "rbcs.0.nid_rbc", 7)
    pairs = [p for each in found.etcs for s in each.comparison.sections for p in s.fields]
    assert {(p.field.name, p.before.raw, p.after.raw) for p in pairs if p.changed} == {
        ("NID_RBC", 1, 7)
    }
