"""The route table: every train route with its points, its conflicts and its protection."""

from telegrams.derive.signals.conflicts import too_many_positions
from telegrams.derive.signals.route_table import RouteRow, route_rows
from telegrams.messages import joined, msg
from telegrams.network.network import Network
from telegrams.network.routes import train_routes
from telegrams.printouts.document import Block, Document, Paragraph, Table, TitleBlock, Value


def route_table(network: Network, title_block: TitleBlock) -> Document:
    rows, found = route_rows(network), train_routes(network)
    blocks: list[Block] = [_routes(rows), _protection(rows), _forbidden(network)]
    blocks = [each for each in blocks if isinstance(each, Table) and each.rows]
    legend = msg(
        "Legs are named as seen when facing the points. A conflict with a question mark is "
        "assumed, since the plan says too little to rule it out. Protection follows TDOK "
        "2013:0624, and is measured from the end point."
    )
    blocks.append(Paragraph(legend if found.all else msg("The layout gives no train route.")))
    for remark in (*network.faults, *found.remarks):
        blocks.append(Paragraph(joined([remark.item.label, remark.message], ": ")))
    return Document(msg("Route table"), title_block, tuple(blocks), landscape=True)


def _routes(rows: list[RouteRow]) -> Table:
    numbers = {row.route: str(number) for number, row in enumerate(rows, 1)}
    return Table(
        (msg("No."), msg("Route"), msg("Length"), msg("Speed"), msg("Points"), msg("Conflicts")),
        tuple(
            (
                *(numbers[row.route], row.route.name, row.length_text, row.speed_text, row.points),
                ", ".join(
                    numbers[other] + ("" if conflict.certain else "?")
                    for other, conflict in row.conflicts.items()
                ),
            )
            for row in rows
        ),
        msg("Train routes"),
    )


def _protection(rows: list[RouteRow]) -> Table:
    """Once for each end point, since all routes to it have the same."""
    lines: list[tuple[Value, ...]] = []
    for end, row in {row.end_point: row for row in rows}.items():
        if end is None:
            continue
        head = end.signal.label, row.required or ""
        lines += [
            (*head, each.points, each.distance, each.obstacle, each.front_protection)
            for each in row.positions
        ] or [(*head, too_many_positions(end), "", "", "")]
    columns = (
        *(msg("End point"), msg("Required"), msg("Facing points")),
        *(msg("Protection distance"), msg("Obstacles"), msg("Front protection")),
    )
    return Table(columns, tuple(lines), msg("Protection beyond the end points"))


def _forbidden(network: Network) -> Table:
    routes = train_routes(network).all
    lines = [(r.name, ban.name, ban.reason or "") for r in routes if (ban := r.forbidden)]
    return Table((msg("Route"), msg("Name"), msg("Reason")), tuple(lines), msg("Forbidden routes"))
