"""What analyses compute. Nothing here knows how a result is shown."""
