"""The back ends, behind one outcome type."""
