"""The hazard register's panel, worksheet and risk matrix."""
