"""The stages of the search that need to know about gas."""
