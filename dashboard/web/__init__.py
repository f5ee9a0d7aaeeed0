"""The dashboard in a browser: its server, its page and what the page can ask for."""
