"""GasModels.jl's matgas files."""
