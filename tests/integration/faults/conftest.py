from tests.integration.worker.conftest import rig, shared_rig

__all__ = ["rig", "shared_rig"]
