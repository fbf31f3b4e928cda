"""Dates and times: `time_strings` reads them, `formats` writes them, and `commands` does both."""
