"""Whole cases: reading, checking, editing and writing them."""
