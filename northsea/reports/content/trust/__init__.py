"""What a report says of its own limits and sources."""
