"""Routings and work centres, from an ERP's exports into the plant file."""
