"""The ``tbfc`` command. Its flags and output are public; its Python names are not."""

import os
import signal
import sys
import warnings
from functools import cache
from typing import NoReturn

import click

from tbfc._base.errors import InputError, InputWarning, printable
from tbfc._base.version import __version__
from tbfc.cli.commands.count import count_command
from tbfc.cli.commands.estimate import estimate_command
from tbfc.cli.commands.groups import groups_command
from tbfc.cli.commands.info import info_command
from tbfc.cli.commands.links import links_command
from tbfc.cli.commands.listing import list_command
from tbfc.cli.commands.significance import significance_command
from tbfc.cli.commands.stream import stream_command
from tbfc.cli.commands.top import top_command
from tbfc.cli.writers.standard_output import portable_output

_FAILURE, _BAD_INPUT, _INTERRUPTED = 1, 2, 128 + signal.SIGINT.value


@click.group(
    commands=[
        count_command,
        estimate_command,
        groups_command,
        info_command,
        links_command,
        list_command,
        significance_command,
        stream_command,
        top_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="tbfc %(version)s")
def _tbfc() -> None:
    """Count temporal butterflies: two users acting on the same two items within a time delta.

    To find the accounts that act together, start with 'tbfc groups FILE --report report.html'.
    Every command reads the same files, with the same options: see 'tbfc count --help'.
    """


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command inside another program, and raise `SystemExit`."""
    sys.exit(run(sys.argv[1:] if arguments is None else arguments))


def run(arguments: list[str]) -> int:
    """Run a command, and return its exit status. No mistake of the user's shows a traceback."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        say_once = cache(_say)  # Each block of a live pipe may give the same warning.
        warnings.showwarning = lambda message, *_, **__: say_once(f"warning: {message}")
        return _invoke(arguments)


def _invoke(arguments: list[str]) -> int:
    # Without `click.Command.main`, whose exit statuses for Ctrl-C and a closed pipe are not ours.
    try:
        with portable_output(), _tbfc.make_context("tbfc", list(arguments)) as context:
            _tbfc.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return _BAD_INPUT
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "tbfc"
        _say(f"error: {error.format_message()} See '{command} --help'.")
        return _BAD_INPUT
    except InputError as error:
        _say(f"error: {error}")
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
    except (MemoryError, ImportError, OSError) as error:
        _say(f"error: {str(error) or 'not enough memory'}")
        if isinstance(error, OSError):
            _discard_output()
        return _FAILURE
    return 0


def _say(message: str) -> None:
    click.echo(f"tbfc: {printable(message)}", err=True)


def _discard_output() -> None:
    """Keep Python's last flush of standard output from failing again, noisily."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
