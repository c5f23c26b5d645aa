"""Whether Redis is set up to keep what it is given."""

from typing import Any

from redis.asyncio import Redis, RedisCluster
from redis.exceptions import ResponseError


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
    return warnings


async def _information(client: Any) -> list[dict[str, Any]]:
    if not isinstance(client, RedisCluster):
        return [await client.info()]
    await client.initialize()
    return [await client.info(target_nodes=node) for node in client.get_primaries()]
