"""A network between a page and its server, on loopback, that a test can cut or delay."""

import socket
import threading
import time
from contextlib import suppress
from queue import SimpleQueue
from urllib.parse import urlsplit


class Relay:
    """`cut` closes every connection, as a lost Wi-Fi does; `silent` leaves them open but dead.

    `delay` is the seconds that are added to a round trip. With `buffering`, a streamed response is
    held back until it is complete, as on mybinder.org.
    """

    def __init__(self, url, buffering=False):
        self._buffering = buffering
        self._target, self._up, self._live = ("127.0.0.1", urlsplit(url).port), True, set()
        self._listener, self._all = socket.create_server(("127.0.0.1", 0)), []
        self.pings = self.carried = self.delay = 0
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self, silent=False):
        self._up, self._live, self._silent = False, set(), silent
        for each in [] if silent else self._all:
            _close(each)

    def restore(self):
        self._up = True

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
        _close(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                self._all.append(near)
                if self._up:
                    far = socket.create_connection(self._target)
                    self._all.append(far)
                    self._live |= {near, far}
                    for pair in ((near, far), (far, near)):
                        threading.Thread(target=self._pump, args=pair, daemon=True).start()
                elif not self._silent:
                    _close(near)

    def _arrivals(self, source):
        """What comes from a socket, each piece half the delay after it was sent."""
        pieces = SimpleQueue()

        def read():
            with suppress(OSError):
                while data := source.recv(2**16):
                    pieces.put((time.monotonic() + self.delay / 2, data))
            pieces.put(None)

        threading.Thread(target=read, daemon=True).start()
        for due, data in iter(pieces.get, None):
            time.sleep(max(due - time.monotonic(), 0))
            yield data

    def _pump(self, source, sink):
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            arrivals = self._arrivals(source)
            for data in _whole_responses(arrivals) if self._buffering else arrivals:
                if source in self._live:
                    sink.sendall(data)
                    self.carried += len(data)
                    self.pings += data.startswith(b"\x89")
                elif self._up:  # the far end has forgotten this connection, and says so
                    _close(source)
        if source in self._live:
            _close(sink)


def _whole_responses(pieces):
    for data in pieces:
        head = data.partition(b"\r\n\r\n")[0].lower()
        if head.startswith(b"http/1.1 200") and b"transfer-encoding: chunked" in head:
            while not data.endswith(b"\r\n0\r\n\r\n") and (more := next(pieces, None)):
                data += more
        yield data


def _close(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
