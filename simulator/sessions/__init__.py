"""Recording, replay, transcripts and exports."""
