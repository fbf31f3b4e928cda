"""The trace, the inspector page and the lessons. All three only listen to the machine."""
