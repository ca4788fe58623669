"""The ``hnb`` command. Handlers import what they need, so that ``hnb --help`` is instant."""

import argparse
import logging
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import Any, NoReturn

from hnb_core.support.compiling import on_first_compile
from hnb_core.support.errors import InputError, catch_notes
from hnb_core.support.remedies import naming_flags
from hnb_viewer.cli import (
    compile,
    evaluate,
    experiment,
    export,
    locate,
    page,
    priors,
    read,
    specimen,
    view,
)
from hnb_viewer.cli.console import GuardedStream, spell_out_missing_characters, tell
from hnb_viewer.cli.limits import fork_if_limited, naming_memory_errors
from hnb_viewer.cli.patterns import ExpandPatterns

_COMMANDS = view, locate, read, page, specimen, evaluate, priors, experiment, export, compile
_SAVING_OPTIONS = ("out", "save", "mask")
_COMPILING = "compiling the engine, only this once, which can take a minute"
_BROKEN_PIPE_STATUS = 141  # as if ended by SIGPIPE, like other commands


class _Parser(argparse.ArgumentParser):
    def add_argument(self, *names: str, **options: Any) -> argparse.Action:
        """Add an argument. A positional one that takes several words is a list of files."""
        if options.get("nargs") in ("+", "*") and not names[0].startswith("-"):
            options.setdefault("action", ExpandPatterns)
        return super().add_argument(*names, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``hnb``, and return its exit status: 2 for bad input, or what the handler returns."""
    if argv is None:  # The process is the command's own.
        fork_if_limited()
    spell_out_missing_characters()
    output = GuardedStream(sys.stdout)
    with redirect_stdout(output), redirect_stderr(GuardedStream(sys.stderr)):
        try:
            status = _run(_parse(sys.argv[1:] if argv is None else argv), output)
        except InputError as error:
            status = _fail(str(error))
        except KeyboardInterrupt:
            return 130
        except (OSError, SystemExit):  # `--help` exits.
            output.raises = False
            output.flush()
            if output.error is None:
                raise
            status = 0
        output.raises = False
        output.flush()
        if isinstance(output.error, BrokenPipeError):  # The reader, such as `head`, has had enough.
            return status or _BROKEN_PIPE_STATUS
        if output.error:
            return _fail(f"cannot write to standard output: {output.error.strerror}")
    return status


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="hnb",
        description="Hypothesize and Bound. With no command, opens the explorer.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        module.add_commands(commands)
    words = list(argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "view")
    return parser.parse_args(words)


def _run(args: argparse.Namespace, output: GuardedStream) -> int:
    # A command that has files to write goes on when it can no longer print.
    output.raises = not any(getattr(args, option, None) for option in _SAVING_OPTIONS)
    disabled = logging.root.manager.disable
    if getattr(args, "scheduler", None):  # dask logs tracebacks of what we report in one line.
        logging.disable()
    try:
        with (
            naming_memory_errors(),
            naming_flags({option: f"--{option.replace('_', '-')}" for option in vars(args)}),
            catch_notes(lambda text: tell(f"note: {text}")),
            on_first_compile(lambda: tell(_COMPILING)),
        ):
            return args.handler(args) or 0
    finally:
        logging.disable(disabled)


def _fail(reason: str) -> int:
    tell(reason)
    return 2
