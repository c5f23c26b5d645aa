"""Looking through the dead letters, and sending some of them again."""

from collections.abc import AsyncIterator, Collection, Iterable

from retakt_worker.errors import UserError
from retakt_worker.stream.dead_letters import DeadLetter, read_dead_letters
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.producer import Message, send_messages


async def find_letters(
    kafka: KafkaSettings, origins: Collection[str], cause: str
) -> AsyncIterator[DeadLetter]:
    """Those whose cause contains `cause`, from `origins` if any are given."""
    await kafka.probe()
    unseen = set(origins)
    async for letter in read_dead_letters(kafka):
        unseen.discard(letter.origin)
        if (letter.origin in origins or not origins) and cause.lower() in letter.cause.lower():
            yield letter
    if unseen:
        raise UserError(f"{kafka.topics.dead_letter} has no letter from {min(unseen)!r}")


def resend(kafka: KafkaSettings, letters: Iterable[DeadLetter]) -> tuple[int, dict[str, str]]:
    """The number of records sent, and by origin why the others were left out."""
    # A record that was resent and refused again is there twice.
    messages: dict[Message, None] = {}
    left_out = {}
    for letter in letters:
        if letter.truncated:
            left_out[letter.origin] = "it was too large to keep"
        elif letter.original.topic not in kafka.topics.inputs:
            left_out[letter.origin] = (
                "that is no input topic. A source's row is judged again when it or the plant "
                "file's mapping changes"
            )
        else:
            messages[letter.original] = None
    send_messages(kafka, messages)
    return len(messages), left_out
