"""The questions that follow an optimum. Each is answered by a series of unsplit plans."""
