"""The ``hopfviz`` command."""

import os
import sys
from collections.abc import Sequence

import cyclopts

from hopfviz.cli import computing, examples, inspecting, judging, serving
from hopfviz.core.errors import InputError
from hopfviz.core.version import __version__

_app = cyclopts.App(
    name="hopfviz",
    help="Exact dynamics of solvable quantum circuits from Hopf algebras.",
    version=__version__,
    default_parameter=cyclopts.Parameter(negative=()),
    help_format="markdown",
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
_app.command(serving.serve, sort_key=1)
_app.command(computing.run, sort_key=2)
_app.command(inspecting.check, sort_key=3)
_app.command(inspecting.models, sort_key=4)
_app.command(computing.figures, sort_key=5)
_app.command(judging.circuits, sort_key=6)
_app.command(judging.score, sort_key=7)
_app.command(judging.compare, sort_key=8)
_app.command(examples.examples, sort_key=9)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. An error is one line on stderr, and a status that is not 0."""
    for stream in (sys.stdout, sys.stderr):  # a pipe on Windows would choke on α
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        _app(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except cyclopts.CycloptsError as error:
        return _fail(f"{error} See 'hopfviz --help'.", 2)
    except InputError as error:
        return _fail(str(error), 1)
    except KeyboardInterrupt:
        return _fail("Stopped.", 130)
    except BrokenPipeError:  # the reader has all it wants, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.strerror or error}: {error.filename or 'the output'}.", 1)
    return 0


def _fail(message: str, status: int) -> int:
    computing.say(message)
    return status
