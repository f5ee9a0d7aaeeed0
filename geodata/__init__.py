"""Cases on disk, streets and travel times, and the bundled Vancouver case."""
