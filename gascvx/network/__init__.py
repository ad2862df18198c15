"""The data: elements, nominations, studies, pipe physics, and their arrays."""
