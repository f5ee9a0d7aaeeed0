"""Which bus works which trips, where the feed does not say."""
