"""A case's basemap and roads, from OpenStreetMap."""
