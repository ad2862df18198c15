"""From any model to a solution: the stages, and the loop that runs them."""
