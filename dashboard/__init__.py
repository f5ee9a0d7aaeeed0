"""All that a person sees: the Dash app, its figures and the command line."""
