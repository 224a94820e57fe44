"""Bytes decoded into text. Files often misstate their encoding, so the bytes decide."""
