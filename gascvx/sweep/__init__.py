"""Many nominations of one network, solved side by side into a folder that can be resumed."""
