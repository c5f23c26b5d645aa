"""The yardstick: a faust agent that reads the input topics and does nothing.

Run as `python -m tests.benchmarks.worker.idle_agent FIRST LAST`. It prints the rate between those
two counts of events.
"""

import asyncio
import sys
import time

import click
import faust

from retakt_worker.cli.connections import kafka_options


@click.command()
@click.argument("first", type=int)
@click.argument("last", type=int)
@kafka_options()
def main(first, last, kafka):
    async def measure():
        app = faust.App(
            **kafka.faust_kwargs(),
            value_serializer="raw",
            web_enabled=False,
            topic_allow_declare=False,
            topic_disable_leader=True,
        )
        rate = asyncio.get_running_loop().create_future()

        @app.agent(app.topic(*kafka.topics.inputs))
        async def nothing(stream):
            count = 0
            async for _ in stream:
                count += 1
                if count == first:
                    began = time.perf_counter()
                elif count == last:
                    rate.set_result((last - first) / (time.perf_counter() - began))

        await app.start()
        print(f"rate {await rate}", file=sys.__stdout__, flush=True)
        await app.stop()

    asyncio.run(measure())


if __name__ == "__main__":
    main()
