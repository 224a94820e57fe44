"""The 2019 RAMEAU reform, which puts the topic before the place. See docs/reform.md.

To "turn" a heading is to make "France -- Langues" into "Langues -- France". The first term of a
heading is its "head", and a "link" is a `$3` or `$9`, which holds the number of an authority.

UNIMARC has three tags each for a topic, a place and a form: 606, 607 and 608 in a bibliographic
record; 250, 215 and 280 for the heading of an authority; and 550, 515 and 580 for its references to
other authorities. Subdivisions are `$x` (topic), `$y` (place), `$z` (period) and `$j` (form).
"""
