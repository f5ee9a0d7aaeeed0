"""What each table, layer and setting of a case means."""
