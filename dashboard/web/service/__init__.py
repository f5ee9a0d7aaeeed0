"""What the server holds and does for its tabs: solves, saved work and their requests."""
