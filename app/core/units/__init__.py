"""Units: how they are spelt, what a heading says of them, and how one converts to another."""
