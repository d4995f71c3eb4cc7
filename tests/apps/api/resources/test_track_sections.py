from tests.circuits import fitted_station


def test_the_sections_come_with_their_bounds_and_lengths(api):
    facility = api.post("/api/v1/facilities/", fitted_station()).json()
    rows = api.rows(f"/api/v1/facilities/{facility['id']}/track-sections/")
    [points] = [row for row in rows if row["blocks"] == ["Åby 101"]]
    assert (points["name"], points["extent"], points["length"]) == ("Åby 1012", 120, 180)
    assert [bound["km"] for bound in points["bounds"]] == ["0+940", "1+060", "1+060"]
    assert {row["length"] for row in rows if row["detection"] == "none"} == {None}
