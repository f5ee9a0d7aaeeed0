"""The problem, its evaluator and the four plans. No files, no geography, no Dash."""
