"""What the tests of the pool and of SCOOP share."""

import os
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

EXAMPLES = Path(__file__).parents[2] / "examples"


@contextmanager
def started(command, folder):
    """The command as a terminal would start it, in a process group that does not outlive the test."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(list(map(str, command)), cwd=folder, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            for member in members(process):
                with suppress(psutil.NoSuchProcess):
                    member.kill()


def members(leader):
    """The living processes of the group that `leader` began."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.NoSuchProcess, ProcessLookupError):
            if os.getpgid(process.pid) == leader.pid and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome
