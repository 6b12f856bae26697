"""Other ways to loft the same stacks, each a program of its own."""
