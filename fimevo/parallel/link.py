"""The leader's side of its connection to a worker."""

import pickle
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

from fimevo.support.progress import log

if TYPE_CHECKING:
    from multiprocessing.connection import Connection


class LostError(Exception):
    """The worker has died, or cannot be reached."""


class Link:
    """The connection to one worker. It carries one request at a time, so neither side can block the other."""

    def __init__(self, connection: "Connection") -> None:
        self.connection = connection
        self.known: set[int] = set()
        self.busy = False

    def ask(self, request: bytes) -> None:
        if self.busy:  # With a request that was given up, after an error on another worker.
            self._transfer(self.connection.recv_bytes)
        self.busy = True
        self._transfer(self.connection.send_bytes, request)

    def answer(self) -> Any:
        message, self.busy = self._transfer(self.connection.recv_bytes), False
        outcome, error = pickle.loads(message)
        if error is not None:
            raise error
        return outcome

    def _transfer(self, operation: Callable[..., Any], *arguments: bytes) -> Any:
        try:
            return operation(*arguments)
        except (EOFError, OSError) as error:
            self.connection.close()
            log.warning("A worker was lost. The others take over its work.")
            raise LostError from error
        except BaseException:
            self.connection.close()  # Ctrl-C may have left half a message.
            raise


def ready(links: Collection[Link]) -> list[Link]:
    """Wait until there are links to read."""
    from multiprocessing.connection import wait

    if len(links) == 1:  # Reading its answer waits as well, and costs less.
        return list(links)
    by_connection: dict[Any, Link] = {link.connection: link for link in links}
    return [by_connection[connection] for connection in wait(by_connection)]
