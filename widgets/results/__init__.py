"""What an evaluation says: results, problems and charts."""
