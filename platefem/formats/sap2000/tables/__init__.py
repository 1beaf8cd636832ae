"""The tables of a SAP2000 file, in any of its forms."""
