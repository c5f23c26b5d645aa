"""Loopback proxies: one that cuts clients off from Kafka, and one address for two servers."""

import asyncio
import contextlib

from retakt_worker.demo.processes import LOOPBACK
from tests.servers.background import run
from tests.servers.ports import reserve_port


class KafkaProxy:
    def __init__(self, hosts):
        host, port = hosts.rsplit(":", 1)
        self._target, self._port = (host, int(port)), reserve_port()
        self.hosts = f"{LOOPBACK}:{self._port}"
        # The broker names its own address in replies, and clients would go there directly.
        self._addresses = [host.encode() + n.to_bytes(4) for n in (int(port), self._port)]
        self.garbled = {}
        """Bytes to replace on their way to the clients, as a bad disk would."""
        self.carried = 0
        """Bytes, both ways."""
        self._server = None
        self._writers = set()
        self._flowing = asyncio.Event()
        self.restore()

    def cut(self):
        """Drop every connection and refuse new ones, like a broker that is down."""
        run(self._cut())

    def freeze(self):
        """Hold every byte, like a network that loses packets."""
        run(self._freeze())

    def restore(self):
        run(self._restore())

    async def _cut(self):
        if self._server:
            self._server.close()
        self._server = None
        for writer in self._writers:
            writer.transport.abort()
        self._flowing.set()

    async def _freeze(self):
        self._flowing.clear()

    async def _restore(self):
        self._server = self._server or await asyncio.start_server(self._serve, LOOPBACK, self._port)
        self._flowing.set()

    async def _serve(self, from_client, to_client):
        try:
            from_broker, to_broker = await asyncio.open_connection(*self._target)
        except OSError:
            to_client.close()
            return
        writers = {to_client, to_broker}
        self._writers |= writers
        await asyncio.gather(
            self._pump(from_client, to_broker, {}), self._pump(from_broker, to_client, self.garbled)
        )
        self._writers -= writers

    async def _pump(self, reader, writer, garbled):
        with contextlib.closing(writer), contextlib.suppress(OSError, EOFError):
            while self._server:
                size = await reader.readexactly(4)
                frame = await reader.readexactly(int.from_bytes(size))
                await self._flowing.wait()
                self.carried += len(frame)
                for good, bad in list(garbled.items()):
                    frame = frame.replace(good, bad)
                writer.write(size + frame.replace(*self._addresses))
                await writer.drain()


class OneAddress:
    """Like a DNS name, it leads new connections to the port `where()` and leaves old ones be."""

    def __init__(self, where):
        self._where, self.port = where, reserve_port()
        self._server = run(asyncio.start_server(self._serve, LOOPBACK, self.port))

    def close(self):
        self._server.get_loop().call_soon_threadsafe(self._server.close)

    async def _serve(self, from_client, to_client):
        with contextlib.closing(to_client), contextlib.suppress(OSError):
            from_server, to_server = await asyncio.open_connection(LOOPBACK, self._where())
            await asyncio.gather(_copy(from_client, to_server), _copy(from_server, to_client))


async def _copy(reader, writer):
    with contextlib.closing(writer), contextlib.suppress(OSError):
        while data := await reader.read(65536):
            writer.write(data)
            await writer.drain()
