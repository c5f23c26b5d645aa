"""The running worker: it joins the stream, the store and planning."""
