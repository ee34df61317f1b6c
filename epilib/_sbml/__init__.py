"""SBML, the exchange format of systems biology: reading it and writing it."""
