"""Ports for servers that are started late, or stopped and started again."""

import random
import socket

from retakt_worker.demo.processes import LOOPBACK

_held = []


def reserve_port():
    """A free port that no outgoing connection and no other test process will take meanwhile.

    It lies below the kernel's ephemeral range, and its UDP twin is held as a lock.
    """
    for port in random.SystemRandom().sample(range(15000, 32000), 100):
        lock = socket.socket(type=socket.SOCK_DGRAM)
        try:
            lock.bind((LOOPBACK, port))
            socket.create_server((LOOPBACK, port)).close()
        except OSError:
            lock.close()
            continue
        _held.append(lock)
        if len(_held) > 100:
            _held.pop(0).close()
        return port
    raise OSError("no free port on loopback")
