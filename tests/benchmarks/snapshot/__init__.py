"""How fast a large snapshot is read, and what its closed rows cost afterwards."""
