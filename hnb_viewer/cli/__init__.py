"""The ``hnb`` command. Handlers import what they need, so that ``hnb --help`` is instant."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from hnb_core.support.errors import InputError, catch_notes
from hnb_viewer.cli import evaluate, experiment, export, locate, page, priors, read, view
from hnb_viewer.cli.console import spell_out_missing_characters


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``hnb``, and return its exit status: 2 for bad input, or what the handler returns."""
    parser = _Parser(
        prog="hnb",
        description="Hypothesize and Bound. With no command, opens the explorer.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (view, locate, read, page, evaluate, priors, experiment, export):
        module.add_commands(commands)
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "view")
    spell_out_missing_characters()
    try:
        args = parser.parse_args(words)
        with catch_notes(_print_note):
            status = args.handler(args)
        sys.stdout.flush()
    except InputError as error:
        print("hnb: " + " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status or 0


def _print_note(text: str) -> None:
    print("hnb: note: " + " ".join(text.splitlines()), file=sys.stderr)
