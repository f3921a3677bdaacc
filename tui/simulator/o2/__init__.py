"""O2: an on-chain spot order book, served by an indexer."""
