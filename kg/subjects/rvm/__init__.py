"""Theme headings of Québec's Répertoire de vedettes-matière (RVM). See docs/rvm.md.

A theme is a subject as shown in a medium. Nine tables say, for each kind of subject and each
medium, whether it is written as a phrase ("Amour dans l'art") or with a subdivision. The fields are
MARC 21, whose subdivisions are `$x` (topic), `$y` (period), `$z` (place) and `$v` (form).
"""
