"""The PL/I compiler and its run time."""
