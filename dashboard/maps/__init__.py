"""One description of the map, which both the screen and the exports draw."""
