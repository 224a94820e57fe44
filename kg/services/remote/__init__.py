"""Other SPARQL stores: reading from them, writing to them, serving from them."""
