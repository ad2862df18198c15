"""A model of variables, linear constraints and sets, and its compilers. No gas here."""
