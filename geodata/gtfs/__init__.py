"""From GTFS timetables to a case."""
