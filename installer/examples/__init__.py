"""Makes the example studies: `python -m installer.examples`."""
