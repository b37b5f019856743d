"""How any result depends on its inputs."""
