"""Whether Redis is set up to keep what it is given."""

import contextlib
from typing import Any

from redis.asyncio import Redis, RedisCluster
from redis.exceptions import ConnectionError, RedisError, ResponseError, TimeoutError

_FULL_COVERAGE = "cluster-require-full-coverage"


async def durability_warnings(client: Redis) -> list[str]:
    """From INFO, since hosted servers often refuse CONFIG."""
    try:
        servers = await _information(client)
    except ResponseError:
        return [
            "Redis refuses INFO, so its settings are unchecked, and a restart or failover is "
            "noticed only by what it lost: allow INFO"
        ]
    warnings = []
    if any(not info.get("aof_enabled") for info in servers):
        warnings.append(
            "Redis persistence is off (appendonly no): a restart loses writes, which can be "
            "caught up only while Kafka still has the events. Set appendonly yes"
        )
    policies = {info.get("maxmemory_policy", "noeviction") for info in servers} - {"noeviction"}
    if policies:
        warnings.append(
            f"Redis eviction is on (maxmemory-policy {min(policies)}): it may drop part of an "
            "order book. Set maxmemory-policy noeviction"
        )
    if await _needs_every_shard(client):
        warnings.append(
            f"Redis Cluster stops every plant while one shard is down. Set {_FULL_COVERAGE} no"
        )
    return warnings


async def _information(client: Any) -> list[dict[str, Any]]:
    if not isinstance(client, RedisCluster):
        return [await client.info()]
    await client.initialize()
    servers = []
    for node in client.get_primaries():
        # A shard that is down must not hold up the plants on the others.
        with contextlib.suppress(ConnectionError, TimeoutError):
            servers.append(await client.info(target_nodes=node))
    return servers


async def _needs_every_shard(client: Any) -> bool:
    if not isinstance(client, RedisCluster):
        return False
    with contextlib.suppress(RedisError):
        return bool((await client.config_get(_FULL_COVERAGE)).get(_FULL_COVERAGE) == "yes")
    return False
