"""Frozen data: instances, certificates, witnesses, results and errors."""
