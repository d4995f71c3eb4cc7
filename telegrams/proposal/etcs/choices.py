"""What the designer chooses for an ERTMS proposal. Once it is accepted, the plan shows it all."""

from pydantic import Field

from telegrams.plan.values import Address, Direction, Flag, Name, Part


class Border(Part):
    """A system border, by its place on one of the tracks that cross it."""

    track: Name
    km: Address
    inbound: Direction = Field(description="The direction towards E2/E3.")


class EtcsChoices(Part):
    borders: tuple[Border, ...] = Field((), max_length=100, description="Besides the plan's own.")
    replace_atc: Flag = Field(
        False, description="Take E2/E3 into service where ATC is, although no border bounds it."
    )


NO_CHOICES = EtcsChoices()
