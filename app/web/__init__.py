"""What makes one site of the features: their routes, their templates, and every error."""
