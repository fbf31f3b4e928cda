"""The Search Module, and the language of searching rules (MSPM BX.13.01, 1967)."""
