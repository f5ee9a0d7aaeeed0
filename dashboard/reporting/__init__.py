"""What a result says, in words, tables and charts, for the page, terminal and exports alike."""
