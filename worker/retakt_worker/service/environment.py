"""Variables that the worker's libraries would take for their settings as they are imported."""

import os

_PREFIXES = ("FAUST_", "F_", "AIOKAFKA_", "PROMETHEUS_", "prometheus_")
_NAMES = ("DJANGO_SETTINGS_MODULE", "DEVLOG", "NO_CYTHON", "TYPEXPR_DEBUG")


def forget_library_settings() -> None:
    """They are meant for other programs, and some would crash this one."""
    for name in list(os.environ):
        if name.startswith(_PREFIXES) or name in _NAMES:
            del os.environ[name]
