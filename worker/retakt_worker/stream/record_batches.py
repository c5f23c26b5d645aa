"""aiokafka's reading of record batches, changed so that no batch can stop a partition.

As it comes, it raises at the first record that it cannot parse, and again on every retry. Here
such a record is delivered as `Unreadable`, and the others of its batch as they are.
"""

import hashlib
import io
import struct
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from aiokafka import ConsumerRecord, codec
from aiokafka.consumer import fetcher
from aiokafka.record.default_records import DefaultRecordBase
from aiokafka.record.memory_records import MemoryRecords

_SPAN = struct.Struct(">qi")  # A batch begins with its first offset and its length.
_LAYOUT = DefaultRecordBase.HEADER_STRUCT
_DECOMPRESS = (bytes, codec.gzip_decode, codec.snappy_decode, codec.lz4_decode, codec.zstd_decode)
_damaged_once: deque[bytes] = deque(maxlen=1000)


@dataclass
class Unreadable(ConsumerRecord):  # type: ignore[misc]
    cause: str
    whole: bool
    """False if it stands for a batch, whose bytes are then its value."""


class _Salvaged(NamedTuple):
    offset: int
    timestamp: int
    key: bytes | None
    value: bytes | None
    headers: list[tuple[str, bytes | None]]
    cause: str | None = None
    whole: bool = True
    timestamp_type: int = 0
    checksum: None = None


class _Batch:
    """aiokafka's batch, but reading its records never raises."""

    def __init__(self, raw: bytes) -> None:
        self._raw, self._parsed = raw, MemoryRecords(raw).next_batch()
        self.intact: bool = self._parsed.validate_crc()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parsed, name)

    def validate_crc(self) -> bool:
        """A wrong checksum is told by a record."""
        return True

    def __next__(self) -> Any:
        return next(self._parsed)

    def __iter__(self) -> Iterator[Any]:
        if not self.intact:
            return iter([self._given_up("its checksum is wrong")])
        try:
            return iter(list(self._parsed))
        except Exception as error:  # Each codec has errors of its own.
            try:
                return iter(list(_salvage(self._raw)))
            except Exception:
                return iter([self._given_up(f"{error!r:.200}")])

    def _given_up(self, why: str) -> _Salvaged:
        """At the last offset, which is delivered from wherever in the batch the reading began."""
        first, last = _SPAN.unpack_from(self._raw)[0], self.next_offset - 1
        cause = f"the batch of offsets {first} to {last} cannot be read: {why}"
        return _Salvaged(last, 0, None, self._raw, [], cause, whole=False)


def _salvage(raw: bytes) -> Iterator[_Salvaged]:
    """The records of a batch, with the header names that are not UTF-8 escaped."""
    first, *_, attributes, _, first_time, last_time, _, _, _, count = _LAYOUT.unpack_from(raw)
    decompress = _DECOMPRESS[attributes & DefaultRecordBase.CODEC_MASK]
    stream = io.BytesIO(decompress(raw[_LAYOUT.size :]))
    stamped_by_broker = attributes & DefaultRecordBase.TIMESTAMP_TYPE_MASK
    for _ in range(count):
        record = io.BytesIO((_field(stream) or b"")[1:])  # after a byte that is not in use
        time, offset = first_time + _varint(record), first + _varint(record)
        key, value, headers, cause = _field(record), _field(record), [], None
        for _ in range(_varint(record)):
            name = _field(record) or b""
            text = name.decode(errors="backslashreplace")
            if text.encode() != name:
                cause = f"the header name '{text[:100]}' is not UTF-8"
            headers.append((text, _field(record)))
        yield _Salvaged(
            offset, last_time if stamped_by_broker else time, key, value, headers, cause
        )
    if stream.read(1):
        raise ValueError("bytes follow the last record")


def _varint(stream: io.BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        [byte] = stream.read(1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return (number >> 1) ^ -(number & 1)
    raise ValueError("a number has no end")


def _field(stream: io.BytesIO) -> bytes | None:
    if (size := _varint(stream)) < 0:
        return None
    if len(content := stream.read(size)) < size:
        raise ValueError("a field is cut short")
    return content


class _Batches:
    """The whole batches of one fetch, in place of `MemoryRecords`."""

    def __init__(self, raw: bytes) -> None:
        self._batches: deque[_Batch] = deque()
        self._size, at = len(raw), 0
        while at + _SPAN.size <= len(raw):
            start, at = at, at + _SPAN.size + max(0, _SPAN.unpack_from(raw, at)[1])
            if at > len(raw):
                break
            batch = _Batch(raw[start:at])
            if not (batch.intact or _was_damaged_before(raw[start:at])):
                self._size = start  # The network may have done it, so it is fetched once more.
                break
            self._batches.append(batch)

    def size_in_bytes(self) -> int:
        return self._size

    def has_next(self) -> bool:
        return bool(self._batches)

    def next_batch(self) -> _Batch:
        return self._batches.popleft()


def _was_damaged_before(raw: bytes) -> bool:
    if (digest := hashlib.sha256(raw).digest()) in _damaged_once:
        return True
    _damaged_once.append(digest)
    return False


class _PartitionRecords(fetcher.PartitionRecords):  # type: ignore[misc]
    def _consumer_record(self, tp: Any, record: Any) -> Any:
        delivered = super()._consumer_record(tp, record)
        if isinstance(record, _Salvaged) and record.cause:
            return Unreadable(**vars(delivered), cause=record.cause, whole=record.whole)
        return delivered


def read_past_bad_batches() -> None:
    """For every consumer of this process: aiokafka offers no narrower way."""
    fetcher.MemoryRecords, fetcher.PartitionRecords = _Batches, _PartitionRecords
