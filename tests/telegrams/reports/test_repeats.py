from telegrams.findings import Finding, Severity
from telegrams.messages import msg
from telegrams.printouts.document import TitleBlock
from telegrams.reports.check_report import check_report
from telegrams.reports.repeats import gathered
from tests.printouts import pages_of


def many(count, message=lambda _: msg("It lacks a name."), rule="BV/x", severity="warning"):
    return [
        Finding(rule, Severity(severity), "tracks", f"T{n}", "", message(n)) for n in range(count)
    ]


def too_long(number):
    return msg("It is {length} m long.", length=7000 + number)


def test_hundreds_of_one_message_are_one_entry_in_the_place_of_the_first():
    before, repeats, after = many(1, rule="BV/a"), many(300), many(1, rule="BV/b")
    entries = gathered([*before, repeats[0], *after, *repeats[1:]])
    assert [list(each.findings) for each in entries] == [before, repeats, after]
    assert (str(entries[1].heading), str(entries[1].message)) == ("300 objects", "It lacks a name.")


def test_a_few_stay_apart():
    assert len(gathered(many(3))) == 3
    assert len(gathered(many(19, too_long))) == 19


def test_an_error_never_hides_among_warnings_or_under_another_rule():
    entries = gathered([*many(50), *many(1, severity="error"), *many(1, rule="BV/y")])
    assert [len(each.findings) for each in entries] == [50, 1, 1]


def test_one_wrapper_does_not_gather_different_causes():
    def waived(number):
        return msg("{finding} Waived.", finding=too_long(number) if number else msg("It is bent."))

    assert [len(each.findings) for each in gathered(many(30, waived))] == [1, 29]


def test_print_says_a_message_once_and_loses_no_object_or_figure():
    findings = [*many(300), *many(25, too_long, rule="BV/y")]
    text = " ".join(" ".join(pages_of(check_report(findings, TitleBlock("Åby")))).split())
    assert text.count("It lacks a name.") == 1
    assert "Warnings: 325." in text
    assert all(f"T{n}," in text for n in range(299))
    assert all(f"T{n}: It is {7000 + n} m long." in text for n in range(25))
