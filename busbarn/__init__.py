"""Busbarn."""
