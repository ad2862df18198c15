"""Branch and price over the periods.

At any prices, SCIP proves a least value for each period alone. That is a valid row for an LP of
the rows that link the periods, whose dual bound is then a lower bound. Where the periods' points
only fit together as mixtures, the search branches.
"""

from gascvx.search.decomposition.tree import decompose

__all__ = ["decompose"]
