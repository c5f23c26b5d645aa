"""Redis with TLS, as a cluster, and behind Sentinel."""

import contextlib

import redis

from retakt_worker.demo.processes import LOOPBACK
from tests.servers.ports import reserve_port
from tests.servers.redis_server import RedisServer
from tests.servers.waiting import wait_until


def tls_server(processes, certificates, password, *lines, sentinel=False):
    """Returns the server and the only port that takes TLS."""
    port = reserve_port()
    tls = [
        f"tls-port {port}",
        f'tls-cert-file "{certificates.server}"',
        f'tls-key-file "{certificates.server}"',
        f'tls-ca-cert-file "{certificates.ca}"',
        f'requirepass "{password}"',
    ]
    return RedisServer(processes, *tls, *lines, sentinel=sentinel, password=password), port


class Cluster:
    """Three masters that share out the slots."""

    def __init__(self, processes):
        self._processes, self._buses = processes, {}
        self.nodes = [self._start_node() for _ in range(3)]
        for n, node in enumerate(self.nodes):
            slots = n * 16384 // 3, (n + 1) * 16384 // 3 - 1
            node.client.execute_command("CLUSTER", "ADDSLOTSRANGE", *slots)
            node.client.execute_command("CLUSTER", "SET-CONFIG-EPOCH", n + 1)
        for node in self.nodes[1:]:
            self._meet(node, self.nodes[0])
        self.url = "redis+cluster://" + ",".join(f"{LOOPBACK}:{node.port}" for node in self.nodes)
        self.wait_ready()

    def fail_over(self, master):
        """Give a shard a replica, and have it take over as an operator would."""
        replica, name = self._start_node(), master.client.execute_command("CLUSTER", "MYID")
        own_name = replica.client.execute_command("CLUSTER", "MYID")
        self._meet(replica, master)
        wait_until(lambda: name in replica.client.execute_command("CLUSTER", "NODES"), "a meeting")
        replica.client.execute_command("CLUSTER", "REPLICATE", name)
        wait_until(lambda: _follows(replica), "the replica")

        def knows_replica(node):
            return own_name in str(node.client.execute_command("CLUSTER", "REPLICAS", name))

        wait_until(lambda: all(map(knows_replica, self.nodes)), "the voters to know the replica")
        replica.client.execute_command("CLUSTER", "FAILOVER")
        wait_until(lambda: replica.client.info()["role"] == "master", "the failover")

    def _start_node(self):
        bus = reserve_port()
        lines = "cluster-enabled yes", "appendfsync always", "repl-diskless-sync-delay 0"
        node = RedisServer(self._processes, *lines, f"cluster-port {bus}")
        self._buses[node.port] = bus
        return node

    def _meet(self, node, other):
        address = LOOPBACK, other.port, self._buses[other.port]
        node.client.execute_command("CLUSTER", "MEET", *address)

    def wait_ready(self):
        def ready(node):
            return "cluster_state:ok" in node.client.execute_command("CLUSTER", "INFO")

        wait_until(lambda: all(map(ready, self.nodes)), "the cluster to form")


class Failover:
    """A master, its replica and a sentinel. The data and the sentinel may each have a password."""

    def __init__(self, processes, password=None, sentinel_password=None, down_after_ms=60_000):
        self._password = password
        lines = ["appendfsync always", "repl-diskless-sync-delay 0"]
        lines += [f"requirepass {password}", f"masterauth {password}"] if password else []
        first = RedisServer(processes, *lines, password=password)
        follow = f"replicaof {LOOPBACK} {first.port}"
        self.servers = [first, RedisServer(processes, *lines, follow, password=password)]
        wait_until(lambda: _follows(self.servers[1]), "the replica")
        lines = [
            f"sentinel monitor plans {LOOPBACK} {first.port} 1",
            f"sentinel down-after-milliseconds plans {down_after_ms}",
            "sentinel failover-timeout plans 5000",
        ]
        lines += [f"sentinel auth-pass plans {password}"] if password else []
        lines += [f"requirepass {sentinel_password}"] if sentinel_password else []
        self.sentinel = RedisServer(processes, *lines, sentinel=True, password=sentinel_password)
        self.url = f"redis+sentinel://{LOOPBACK}:{self.sentinel.port}/plans"
        wait_until(self._knows_replica, "the sentinel to find the replica")

    @property
    def master(self):
        """The one that the sentinel names."""
        _, port = self.sentinel.client.sentinel_get_master_addr_by_name("plans")
        return next(server for server in self.servers if server.port == int(port))

    @property
    def replica(self):
        master = self.master
        return next(server for server in self.servers if server is not master)

    def wait_for_replica(self):
        """Until it has all that was written so far."""
        replica, written = self.replica, self.master.client.info()["master_repl_offset"]
        wait_until(lambda: _follows(replica), "the replica to connect")
        wait_until(lambda: replica.client.info()["master_repl_offset"] >= written, "the replica")

    def lag(self):
        """The replica has all that was written so far, and hears of nothing more."""
        self.wait_for_replica()
        self.replica.client.config_set("masteruser", "nobody", "masterauth", "wrong")
        self.master.client.client_kill_filter(_type="replica")

    def fail_over(self, wait=wait_until):
        """As an operator does it. Returns the old master, which still takes writes."""
        old = self.master

        def has_switched():
            if self.master is not old:
                return True
            with contextlib.suppress(redis.ResponseError):  # under way, or no replica is fit yet
                self.sentinel.client.execute_command("SENTINEL", "FAILOVER", "plans")
            return False

        wait(has_switched)
        return old

    def demote(self, old):
        """The sentinel would do so some ten seconds later."""
        old.client.config_set("masteruser", "", "masterauth", self._password or "")
        old.client.replicaof(LOOPBACK, self.master.port)

    def _knows_replica(self):
        replicas = self.sentinel.client.sentinel_slaves("plans")
        return any(replica["master-link-status"] == "ok" for replica in replicas)


def _follows(replica):
    return replica.client.info().get("master_link_status") == "up"
