"""Kafka Connect's, Debezium's and Avro's logical types, as the JSON that a person would write.

A date becomes ISO text. A decimal becomes an integer if it is whole, and else text.
"""

import binascii
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

Converter = Callable[[Any], Any]

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
_MOST_SCALE = 1_000
_MOST_BYTES = 1_000  # JSON parsers refuse numbers of over 4,300 digits
_PER_SECOND = {"millis": 10**3, "micros": 10**6, "nanos": 10**9}
_FAULTS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def from_days(days: int) -> str:
    return (_EPOCH.date() + timedelta(days)).isoformat()


def from_ticks(ticks: int, per_second: int, *, utc: bool = False) -> str:
    try:
        moment = _EPOCH + timedelta(microseconds=ticks * 10**6 // per_second)
    except OverflowError:  # PostgreSQL's infinities
        return (date.max if ticks > 0 else date.min).isoformat()
    return (moment.replace(tzinfo=UTC) if utc else moment).isoformat()


def from_unscaled(value: Any, scale: int) -> Any:
    """`value` is two's complement, as bytes or base64, unless the converter wrote a number."""
    raw = binascii.a2b_base64(value, strict_mode=True) if isinstance(value, str) else value
    if not isinstance(raw, bytes):
        return value
    if abs(scale) > _MOST_SCALE or len(raw) > _MOST_BYTES:
        raise ValueError("the decimal is too large")
    unscaled = int.from_bytes(raw, signed=True)
    whole, rest = divmod(unscaled, 10**scale) if scale >= 0 else (unscaled * 10**-scale, 0)
    return f"{Decimal(f'{unscaled}e{-scale}'):f}".rstrip("0") if rest else whole


def from_variable_scale(value: Mapping[str, Any]) -> Any:
    return from_unscaled(value["value"], value["scale"])


def _from_parts(parts: Mapping[str, Any]) -> str:
    """Debezium's `time.precision.mode=structured`."""
    if special := parts.get("specialValue"):
        return {"POSITIVE_INFINITY": date.max, "NEGATIVE_INFINITY": date.min}[special].isoformat()
    day = date(parts["year"], parts["month"], parts["day"])
    if "hour" not in parts:
        return day.isoformat()
    clock = f"{day}T{parts['hour']:02}:{parts['minute']:02}:{parts['second']:02}"
    if (offset := parts.get("offsetSeconds")) is None:
        return clock
    return (datetime.fromisoformat(f"{clock}Z") - timedelta(seconds=offset)).isoformat()


def _without_zone(text: str) -> str:
    """Debezium ends these in Z, although the column has no zone."""
    return text.removesuffix("Z")


_CONVERTERS: dict[str, Converter] = {
    "io.debezium.data.VariableScaleDecimal": from_variable_scale,
    "io.debezium.time.Date": from_days,
    "io.debezium.time.IsoDate": _without_zone,
    "io.debezium.time.IsoTimestamp": _without_zone,
    "io.debezium.time.MicroTimestamp": partial(from_ticks, per_second=10**6),
    "io.debezium.time.NanoTimestamp": partial(from_ticks, per_second=10**9),
    "io.debezium.time.StructuredDate": _from_parts,
    "io.debezium.time.StructuredTimestamp": _from_parts,
    "io.debezium.time.StructuredZonedTimestamp": _from_parts,
    "io.debezium.time.Timestamp": partial(from_ticks, per_second=10**3),
    "org.apache.kafka.connect.data.Date": from_days,
    "date": from_days,
    **{
        f"timestamp-{u}": partial(from_ticks, per_second=n, utc=True)
        for u, n in _PER_SECOND.items()
    },
    **{f"local-timestamp-{u}": partial(from_ticks, per_second=n) for u, n in _PER_SECOND.items()},
}


def logical_converter(name: str | None, scale: Any, *, of_rows: bool) -> Converter | None:
    """For a logical type's name in Connect or Avro. None if its values are plain already."""
    if name in ("org.apache.kafka.connect.data.Decimal", "decimal"):
        return partial(from_unscaled, scale=int(scale or 0))
    if name == "org.apache.kafka.connect.data.Timestamp":
        # An instant, but Debezium also uses it for the clock time of a column with no zone.
        return partial(from_ticks, per_second=10**3, utc=not of_rows)
    return _CONVERTERS.get(name or "")


def converted(converter: Converter | None, value: Any) -> Any:
    """A value that does not fit its type stays as it is: it may be of a column nobody reads."""
    if converter is None or value is None:
        return value
    try:
        return converter(value)
    except _FAULTS:
        return value


def struct_converter(fields: Mapping[str, Converter | None]) -> Converter | None:
    typed = [(name, converter) for name, converter in fields.items() if converter]

    def convert(struct: dict[str, Any]) -> dict[str, Any]:
        for name, converter in typed:
            if (value := struct.get(name)) is not None:
                struct[name] = converted(converter, value)
        return struct

    return convert if typed else None


def array_converter(item: Converter | None) -> Converter | None:
    def convert(values: list[Any]) -> list[Any]:
        return [converted(item, value) for value in values]

    return convert if item else None


def connect_converter(schema: Any, *, of_rows: bool) -> Converter | None:
    """For the schema that Connect's JsonConverter puts beside a value. A faulty one is ignored."""
    try:
        scale = (schema.get("parameters") or {}).get("scale")
        if converter := logical_converter(schema.get("name"), scale, of_rows=of_rows):
            return converter
        if schema["type"] == "array":
            return array_converter(connect_converter(schema["items"], of_rows=of_rows))
        fields = schema.get("fields", ())
        return struct_converter({f["field"]: connect_converter(f, of_rows=of_rows) for f in fields})
    except _FAULTS:
        return None
