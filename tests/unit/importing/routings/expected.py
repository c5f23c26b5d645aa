def at(stage, seconds=0, setup=0, wait=0):
    """An operation as the plant file has it."""
    keys = {"stage": stage, "seconds": seconds, "setup": setup, "wait": wait}
    return {key: value for key, value in keys.items() if value}


def away(periods):
    return {"wait": 1, "periods": periods}
