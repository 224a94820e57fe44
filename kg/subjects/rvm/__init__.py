"""Theme headings of the Répertoire de vedettes-matière."""
