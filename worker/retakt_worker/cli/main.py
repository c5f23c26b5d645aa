"""The entry point. Subcommands load on demand, so that `retakt status` never imports Pyomo."""

import importlib
import os
import sys

import click

from retakt_worker.errors import UserError

COMMANDS = {
    "demo": "Play a case through Kafka and a real worker.",
    "init": "Write a commented plant file.",
    "import": "Load newer routings and work centres into a plant file.",
    "check": "Validate a plant file and an order file.",
    "plan": "Plan the orders of a CSV or XLSX file.",
    "replay": "Plan a file of events, period by period, with no server.",
    "compare": "Replay events under each policy, side by side.",
    "explain": "Say why orders are late, and what would rescue them.",
    "quote": "Find the earliest due date for a further order.",
    "worker": "Run the scheduler on Kafka and Redis.",
    "send": "Publish a file of events or orders on Kafka.",
    "status": "Show a plant's revision and pending events.",
    "clock": "Move a plant's manual clock forward.",
    "dead-letters": "List or resend refused records.",
    "backup": "Save a plant's stored state to a file.",
    "restore": "Load a backup into Redis.",
}


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"retakt_worker.cli.{cmd_name.replace('-', '_')}_command")
        command: click.Command = module.command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except UserError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            # The reader has gone, as with `| head`. Python would complain again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(1)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="retakt")
def main() -> None:
    """A reactive production scheduler for make-to-order plants."""
