"""Times `balisverk telegram shape` and `deshape` against balise_codec, and compares the output.

    python benchmarks/shaping.py --peer PATH

Each program runs as a whole process on one core, and processor time is counted. Linux only.
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import click

BALISVERK = Path(sys.executable).with_name("balisverk")


def timed(command: list[str | Path]) -> tuple[float, str]:
    """The user and system time that a command takes, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        raise click.ClickException(f"{command[0]} ended with {done.returncode}: {done.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def ours(command: str, lines: list[str], folder: Path, runs: int) -> tuple[float, list[str]]:
    given = folder / "in.txt"
    given.write_text("\n".join([*lines, ""]))
    results = [timed([BALISVERK, "telegram", command, given]) for _ in range(runs)]
    return median(seconds for seconds, _ in results), results[0][1].split()


def peers(peer: Path, lines: list[str], folder: Path) -> tuple[float, list[str], list[str]]:
    """The time, the user data and the shaped telegrams. The peer converts either way."""
    given, made = folder / "in.txt", folder / "out.csv"
    given.write_text("\n".join([*lines, ""]))
    seconds, _ = timed([peer, "-i", given, "-o", made, "-f", "hex", "-v", "0", "-m", "1"])
    rows = [line.split(";") for line in made.read_text().split()[1:]]
    require(len(rows) == len(lines), "the peer left out some lines")
    require(all(row[2] == "0" for row in rows), "the peer refused a line")
    return seconds, [row[0] for row in rows], [row[1] for row in rows]


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise click.ClickException(otherwise)


def report(command: str, count: int, seconds: float, sample: int, peer_seconds: float) -> None:
    rate, peer_rate = count / seconds, sample / peer_seconds
    click.echo(
        f"{command}: balisverk {count} in {seconds:.2f} s ({rate:.0f}/s), "
        f"peer {sample} in {peer_seconds:.2f} s ({peer_rate:.0f}/s), ratio {rate / peer_rate:.0f}"
    )


@click.command(help=__doc__)
@click.option("--peer", required=True, type=click.Path(True, dir_okay=False, path_type=Path))
@click.option("--count", default=20_000, type=click.IntRange(1), help="Random long telegrams.")
@click.option("--sample", default=2000, type=click.IntRange(1), help="How many the peer gets.")
@click.option("--runs", default=5, type=click.IntRange(1), help="Balisverk's median is taken.")
def main(peer: Path, count: int, sample: int, runs: int) -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    peer, sample = peer.resolve(), min(sample, count)
    generator = random.Random(36)
    users = [f"{generator.getrandbits(830) << 2:0208X}" for _ in range(count)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds, shaped = ours("shape", users, folder, runs)
        peer_seconds, _, peer_shaped = peers(peer, users[:sample], folder)
        report("shape", count, seconds, sample, peer_seconds)

        seconds, deshaped = ours("deshape", shaped, folder, runs)
        peer_seconds, peer_deshaped, _ = peers(peer, shaped[:sample], folder)
        report("deshape", count, seconds, sample, peer_seconds)

        require(deshaped == users, "balisverk does not read back its own telegrams")
        require(peer_deshaped == users[:sample], "the peer does not read back our telegrams")
        _, read = ours("deshape", peer_shaped, folder, 1)
        require(read == users[:sample], "balisverk does not read back the peer's telegrams")

    # The peer now and then passes over the first good candidate, and takes a later one.
    differing = [pair for pair in zip(shaped, peer_shaped, strict=False) if pair[0] != pair[1]]
    require(
        all(choice(mine) < choice(other) for mine, other in differing),
        "the peer found an earlier candidate than balisverk",
    )
    click.echo(
        f"Each reads back the other's {sample} telegrams. {sample - len(differing)} are identical; "
        f"in {len(differing)} the peer took a later candidate."
    )


def choice(shaped: str) -> int:
    """B and E of a long telegram, as one number that rises in search order."""
    return int(shaped, 16) >> 86 & (1 << 22) - 1


if __name__ == "__main__":
    main()
