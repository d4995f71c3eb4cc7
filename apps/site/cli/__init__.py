"""The balisverk command."""

import importlib

import click

from telegrams.messages import LANGUAGES, speaking

# A command's module is imported only when it runs, so that most start without Django.
COMMANDS = {
    "backup": "backup",
    "build": "plans",
    "check": "plans",
    "convert": "convert",
    "curves": "curves",
    "handset": "handset",
    "keys": "keys",
    "manage": "server",
    "manual": "manual",
    "propose": "propose",
    "read": "read",
    "restore": "backup",
    "routes": "routes",
    "schema": "plans",
    "serve": "server",
    "simulate": "simulate",
    "telegram": "telegram",
    "verify": "verify",
    "worker": "server",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"{__name__}.{COMMANDS[cmd_name]}")
        command: click.Command = getattr(module, cmd_name)
        return command


@click.group(cls=_Commands)
@click.version_option(package_name="balisverk")
@click.option(
    "--language",
    type=click.Choice(LANGUAGES),
    default="en",
    envvar="BALISVERK_LANGUAGE",
    help="The language of findings and refusals.",
)
@click.pass_context
def main(ctx: click.Context, language: str) -> None:
    """Project ATC and ERTMS balise groups and their coders.

    Exit status: 0 fine, 1 error findings or refused lines, 2 unusable input or arguments.
    """
    ctx.with_resource(speaking(language))
