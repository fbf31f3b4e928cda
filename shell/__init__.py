"""The Listener and the four command languages."""
