"""The 2019 RAMEAU reform."""
