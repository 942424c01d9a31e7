"""What a dispatcher can order, a file for each kind."""
