"""exec_com, Versions 1 and 2, with the five extensions of 1981."""
