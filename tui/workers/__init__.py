"""One supervised worker for each venue connection."""
