"""What every layer shares: errors, limits, the cache, progress and labelled results."""
