"""The steps that a study with `hardware = true` adds to the gas problem."""
