"""The core data: instances, certificates, exact numbers and errors."""
