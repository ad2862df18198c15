"""The rules of a network, one step a file. Each acts on all elements and periods at once."""
