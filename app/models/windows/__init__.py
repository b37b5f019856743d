"""The choice of the years that describe today's fleet."""
