import json

from benchmarks.plans import national_data
from benchmarks.variety import varied
from tests.plans import findings


def tables(data):
    return {json.dumps(group["rows"]) for group in data["atc_groups"] if "rows" in group}


def test_a_varied_plan_has_more_code_tables_and_no_more_findings():
    data = national_data(200)
    other = varied(data)
    assert len(tables(other)) > 1.5 * len(tables(data))
    assert [(e.rule, e.object) for e in findings(other)] == [
        (e.rule, e.object) for e in findings(data)
    ]
    assert "error" not in {each.severity for each in findings(other)}
    assert data == national_data(200)
