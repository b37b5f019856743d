"""The panel of casualty records and their subsets."""
