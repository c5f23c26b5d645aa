"""The faust application: one agent, which stores each batch."""

import asyncio
import tempfile
from typing import Any

import faust
import mode
from faust.app.base import BootStrategy

from retakt_worker.stream.clients import close
from retakt_worker.stream.consumer import FAUST_LOG, Source, Transport


class _ConsumerOnly(BootStrategy):
    enable_kafka_producer = False
    enable_web = False


class _App(faust.App):
    logger = FAUST_LOG

    BootStrategy = _ConsumerOnly

    def _create_directories(self) -> None:
        """They are for tables, and the file system may be read-only."""


async def consume(source: Source) -> None:
    """Run until cancelled or there is another topic to read. Raises what made faust crash."""
    app = _App(
        **source.kafka.faust_kwargs(),
        loop=asyncio.get_running_loop(),
        env={},  # or some eighty variables, such as APP_VERSION, would be its settings
        datadir=tempfile.gettempdir(),
        key_serializer="raw",
        value_serializer="raw",
        agent_supervisor=mode.CrashingSupervisor,
        broker_commit_interval=1.0,
        broker_session_timeout=source.session_seconds,
        stream_buffer_maxsize=1,
        stream_wait_empty=False,
        topic_allow_declare=False,
        topic_disable_leader=True,
        web_enabled=False,
    )
    transport = Transport(app.conf.broker_consumer, app, loop=app.loop)
    transport.source = source
    app.transport = transport
    names = set(source.topics)
    topic = app.topic(*sorted(names))
    topic.schema = _Undecoded()
    failure: asyncio.Future[None] = app.loop.create_future()

    @app.agent(topic, name="ingest")
    async def ingest(batches: Any) -> None:
        async for batch in batches:
            try:
                await batch.reading.take(batch)
            except Exception as error:
                batch.reading.void = True
                if not failure.done():
                    failure.set_exception(error)

    starting = asyncio.ensure_future(app.start())
    try:
        while not (app.crashed or app.should_stop):
            await asyncio.wait([failure], timeout=0.25)
            for step in (failure, starting):
                if step.done():
                    step.result()
            if not names.issuperset(source.topics):
                return
        raise app.crash_reason or ConnectionAbortedError("the consumer stopped")
    finally:
        starting.cancel()
        await close(app.stop(), seconds=3)


class _Undecoded(faust.Schema):  # type: ignore[type-arg]
    def loads_value(self, app: Any, message: Any, **_: Any) -> Any:
        return message.value
