"""Files to take to a meeting, made from the same study and scene as the screen."""
