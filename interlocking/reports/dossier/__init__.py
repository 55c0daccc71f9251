"""The dossier: one page for an auditor."""
