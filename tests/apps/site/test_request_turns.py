import threading
from concurrent.futures import ThreadPoolExecutor

from apps.site import request_turns


def test_quick_requests_take_turns(monkeypatch):
    monkeypatch.setattr(request_turns, "TURN_SECONDS", 240)
    inside = []

    def application(number):
        inside.append(number)
        threading.Event().wait(0.005)
        alone = inside == [number]
        inside.remove(number)
        return alone

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(request_turns.InTurns(application), range(16)))


def test_a_slow_request_holds_up_nobody():
    all_inside = threading.Barrier(3, timeout=240)
    with ThreadPoolExecutor(3) as pool:
        answers = pool.map(request_turns.InTurns(lambda _: all_inside.wait()), range(3))
        assert sorted(answers) == [0, 1, 2]
