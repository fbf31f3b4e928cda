"""The commands and active functions of `>system_library_standard`, a module to a family.

The first line of a module's docstring is its family's heading in `help`.
"""
