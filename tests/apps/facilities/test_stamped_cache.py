from apps.facilities.stamped_cache import MOST_VALUES, StampedCache


def test_a_value_is_made_again_only_for_a_new_stamp():
    cache = StampedCache(100, len)
    assert [cache.get("a", n, lambda v=v: v) for n, v in [(1, "x"), (1, "y"), (2, "z")]] == [*"xxz"]
    assert (cache.ready("a", 1), cache.ready("a", 2), cache.latest("a")) == (None, "z", "z")


def test_old_values_give_way_but_the_latest_stays_however_large():
    cache = StampedCache(MOST_VALUES * 10, len)
    for name in range(MOST_VALUES + 1):
        cache.get(name, 1, lambda: "small")
    assert (cache.latest(0), cache.latest(1)) == (None, "small")
    large = cache.get("large", 1, lambda: "x" * 1000)
    assert (cache.latest(1), cache.latest("large")) == (None, large)


def test_it_tells_while_a_value_is_being_made():
    cache = StampedCache(100, int)
    assert cache.get("a", 1, lambda: cache.is_making("a"))
    assert not cache.is_making("a")
