"""What a tab asks the server to do, beyond drawing the page."""
