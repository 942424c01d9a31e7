"""What an operator needs of the service: probes, metrics, backups and a bound on requests."""
