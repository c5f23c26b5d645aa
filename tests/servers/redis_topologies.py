"""Redis with TLS, as a cluster, and behind Sentinel."""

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
        buses = [reserve_port() for _ in range(3)]
        lines = "cluster-enabled yes", "appendfsync always"
        self.nodes = [RedisServer(processes, *lines, f"cluster-port {bus}") for bus in buses]
        for n, node in enumerate(self.nodes):
            slots = n * 16384 // 3, (n + 1) * 16384 // 3 - 1
            node.client.execute_command("CLUSTER", "ADDSLOTSRANGE", *slots)
            node.client.execute_command("CLUSTER", "SET-CONFIG-EPOCH", n + 1)
        for node in self.nodes[1:]:
            node.client.execute_command("CLUSTER", "MEET", LOOPBACK, self.nodes[0].port, buses[0])
        self.url = "redis+cluster://" + ",".join(f"{LOOPBACK}:{node.port}" for node in self.nodes)
        self.wait_ready()

    def wait_ready(self):
        def ready(node):
            return "cluster_state:ok" in node.client.execute_command("CLUSTER", "INFO")

        wait_until(lambda: all(map(ready, self.nodes)), "the cluster to form")


class Failover:
    """A master, its replica and a sentinel. The data and the sentinel have their own passwords."""

    def __init__(self, processes, password, sentinel_password):
        lines = f"requirepass {password}", f"masterauth {password}", "repl-diskless-sync-delay 0"
        self.master = RedisServer(processes, *lines, password=password)
        follow = f"replicaof {LOOPBACK} {self.master.port}"
        self.replica = RedisServer(processes, *lines, follow, password=password)
        wait_until(lambda: self.replica.client.info()["master_link_status"] == "up", "the replica")
        self.sentinel = RedisServer(
            processes,
            f"requirepass {sentinel_password}",
            f"sentinel monitor plans {LOOPBACK} {self.master.port} 1",
            f"sentinel auth-pass plans {password}",
            "sentinel down-after-milliseconds plans 2000",
            "sentinel failover-timeout plans 5000",
            sentinel=True,
            password=sentinel_password,
        )
        self.url = f"redis+sentinel://{LOOPBACK}:{self.sentinel.port}/plans"
        wait_until(self._knows_replica, "the sentinel to find the replica")

    def _knows_replica(self):
        replicas = self.sentinel.client.sentinel_slaves("plans")
        return any(replica["master-link-status"] == "ok" for replica in replicas)
