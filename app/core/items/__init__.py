"""What every kind of item is made of, and how its inputs are changed."""
