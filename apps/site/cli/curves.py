"""The curves command."""

import json
from math import isfinite
from pathlib import Path
from typing import Any, get_args

import click

from apps.site.cli.plans import JSON, load_plan
from telegrams.curves.brake_model import brake_model
from telegrams.curves.factors import KMH, national_factors
from telegrams.curves.limits import BrakingTarget, Slope
from telegrams.derive.etcs.national_values import checked_values
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.track import BrakePosition, Train
from telegrams.plan.validation import validated


class _Figure(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not isfinite(number):
            self.fail(str(msg("This must be a number.")), param, ctx)
        return number


_SPEED, _SIZE = _Figure(0, 600), _Figure(0, 100_000)


@click.command()
@click.option("--lambda", "brake_percentage", type=int, metavar="N", help="The brake percentage.")
@click.option("--length", type=_SIZE, metavar="M", help="Of the train.")
@click.option("--position", "brake_position", type=click.Choice(get_args(BrakePosition)))
@click.option("--speed", type=_SPEED, required=True, metavar="V", help="Km/h.")
@click.option("--target", type=_SPEED, default=0, metavar="V", help="Km/h. [default: a stop]")
@click.option("--gradient", type=_Figure(-254, 254), default=0, help="Per mille, uphill positive.")
@click.option("--danger-point", type=_SIZE, default=0, metavar="M", help="Beyond the stop.")
@click.option("--acceleration", type=_Figure(0, 10), default=0, help="M/s², as braking begins.")
@click.option("--rotating-mass", type=_SIZE, help="Per cent. [default: 15 uphill, 2 downhill]")
@click.option("--traction-cut-off", type=_SIZE, metavar="S", help="Seconds until traction ends.")
@click.option("--traction-interface", is_flag=True, help="ETCS can cut off the traction.")
@click.option("--service-interface", is_flag=True, help="ETCS can apply the service brake.")
@click.option("--speed-inaccuracy", type=_SIZE, help="Per cent.")
@click.option("--position-inaccuracy", type=_SIZE, metavar="M")
@click.option(
    "--plan",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Use its national values.",
)
@click.option("--train", metavar="NAME", help="Use this train of the plan, lambda or gamma.")
@JSON
def curves(
    speed: float,
    target: float,
    gradient: float,
    danger_point: float,
    acceleration: float,
    plan: Path | None,
    train: str | None,
    as_json: bool,
    **keys: Any,
) -> None:
    """Print the ETCS supervision limits, in metres before a stop or a lower speed."""
    if target and (target >= speed or danger_point):
        message = msg("A target speed lies below the speed, and has no danger point.")
        raise click.UsageError(str(message))
    loaded = load_plan(plan) if plan else None
    given = {key: value for key, value in keys.items() if value is not None and value is not False}
    try:
        etcs = loaded.etcs if loaded else None
        values = checked_values(loaded, etcs) if loaded and etcs and etcs.national_values else None
        model = brake_model(_train(loaded, train, given, speed), national_factors(values))
    except Refusal as refusal:
        raise click.UsageError(str(refusal)) from None
    ahead = BrakingTarget(model, target / KMH, [Slope(0, gradient)], danger_point, acceleration)
    limits = ahead.limits(speed / KMH)
    if not isfinite(limits.indication):
        raise click.UsageError(str(msg("The fall outweighs the brakes: the train cannot stop.")))
    found = {
        "EBD": limits.ebd,
        "EBI": limits.ebi,
        "W": limits.warning,
        "P": limits.permitted,
        "I": limits.indication,
    }
    if as_json:
        click.echo(json.dumps({name: round(metres, 2) for name, metres in found.items()}))
        return
    for name, metres in found.items():
        click.echo(f"{name:<3} {metres:9.1f} m")


def _train(plan: Plan | None, name: str | None, given: dict[str, Any], speed: float) -> Train:
    """The flags are laid over the plan's train."""
    if name is not None:
        found = next((each for each in (plan.trains if plan else ()) if each.name == name), None)
        if found is None:
            raise Refusal(msg("The plan has no train called “{name}”.", name=name))
        data = found.data()
    elif given.keys() >= {"brake_percentage", "length", "brake_position"}:
        data = {"name": "-", "braking": 1, "delay": 0}
    else:
        raise Refusal(msg("Give --lambda, --length and --position, or --plan and --train."))
    return validated(Train, data | given | {"top_speed": max(round(speed, 3), 1)})
