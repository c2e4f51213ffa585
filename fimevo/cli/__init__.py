"""The command line: it parses, calls the Python interface, and prints."""

import logging
import os
import sys
from collections.abc import Sequence

import click

from fimevo.cli.commands import fimevo
from fimevo.support.errors import InputError
from fimevo.support.progress import log

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    handler, level = logging.StreamHandler(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        return fimevo.main(arguments, "fimevo", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except InputError as error:
        if os.environ.get("FIMEVO_TRACEBACK"):
            raise
        return _fail(f"Error: {error}", BAD_INPUT)
    except MemoryError:
        return _fail("Error: out of memory. Lower the key memory, or use a smaller network.", BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        return _fail("Interrupted.", INTERRUPTED)
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _fail(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status
