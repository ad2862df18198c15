"""A bound for one period from the distinct layouts of each station's valves.

Thousands of settings of a station's valves connect its compressors and control valves in only a
few different ways. Each way leaves a small network with no valves to choose, which SCIP closes.
"""
