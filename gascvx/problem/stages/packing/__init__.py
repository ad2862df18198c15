"""The stages of `auto` for networks with line pack, where every pressure links the periods."""
