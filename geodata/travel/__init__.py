"""How far and how long buses run empty."""
