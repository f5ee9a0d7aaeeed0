"""From bytes to tables and layers, however they were saved."""
