"""The keys change while people edit and a worker packs a release."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count


def test_nobody_goes_on_with_the_old_keys(services):
    """The fixture verifies the installation in the end."""
    team, editors = services.team(facilities=2), services.team()
    team.done(team.submit())
    old = team.ask("GET", "/public-key/").content
    with services.held('FROM "jobs_product"', lambda: team.sign(1)) as job:
        with ThreadPoolExecutor(1) as pool:
            rotation = pool.submit(
                services.run, "keys", "rotate", "--by", "administrator", "--reason", "Yearly"
            )
            for number in count():
                ended = rotation.done()
                editors.add_room(f"Room {number}")
                if ended:
                    break
        assert rotation.result().returncode == 0, rotation.result().stderr
    team.done(job)
    assert team.ask("GET", "/public-key/").content != old
    assert team.archive(1)
    assert services.health()[1]["keys"] == "ok"
