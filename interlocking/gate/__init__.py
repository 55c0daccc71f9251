"""What a CI gate needs beyond the verdicts: certificates and a baseline."""
