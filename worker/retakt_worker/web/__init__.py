"""The HTTP edge: health and metrics, the JSON API, the page, and the HTML report."""
