"""The ``tbfc`` command. Its flags and output are public; its Python names are not."""

import os
import signal
import sys
import warnings
from functools import cache
from typing import NoReturn

import click

from tbfc._base.errors import InputError, InputWarning, printable
from tbfc.cli.commands import COMMANDS, STAND_INS, LazyGroup, load_command
from tbfc.cli.writers.standard_output import portable_output

_FAILURE, _BAD_INPUT, _INTERRUPTED = 1, 2, 128 + signal.SIGINT.value


def _show_version(context: click.Context, _option: object, is_given: bool) -> None:
    if is_given and not context.resilient_parsing:  # Which is how a shell completes a command.
        from tbfc._base.version import __version__  # To look it up takes a third of the start.

        click.echo(f"tbfc {__version__}")
        context.exit()


@click.group(
    cls=LazyGroup,
    commands=STAND_INS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and exit.",
)
def _tbfc() -> None:
    """Count temporal butterflies: two users acting on the same two items within a time delta.

    To find the accounts that act together, start with 'tbfc groups FILE --report report.html'.
    Every command reads the same files, with the same options: see 'tbfc count --help'.
    """


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command inside another program, and raise `SystemExit`."""
    sys.exit(run(sys.argv[1:] if arguments is None else arguments))


def prepare(arguments: list[str]) -> None:
    """Do now the slow imports that `run` would start with."""
    if arguments and arguments[0] in COMMANDS:
        load_command(arguments[0])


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
