import pytest

from benchmarks.plans import MOST_GROUPS, national_data, national_plan
from telegrams.derive.design import derive
from telegrams.findings import Severity
from telegrams.rules.engine import check


@pytest.mark.parametrize(("groups", "seed"), [(1, 1), (12, 2), (15, 3), (50, 4), (1101, 5)])
def test_a_national_plan_has_so_many_groups_and_no_error(groups, seed):
    plan = national_plan(groups, seed)
    assert (len(plan.atc_groups), len(plan.etcs_groups)) == (groups - groups // 2, groups // 2)
    assert [each for each in check(derive(plan)) if each.severity is Severity.ERROR] == []


def test_it_has_every_type_of_coder_and_only_its_seed_changes_it():
    data = national_data(200)
    assert {each["type"] for each in data["coders"]} == {"JGN30104", "JGN30105", "OCS950", "DS"}
    assert data == national_data(200) != national_data(200, seed=2)


def test_more_groups_than_there_are_identities_are_refused():
    with pytest.raises(ValueError, match="0 to 32764"):
        national_data(MOST_GROUPS + 1)
