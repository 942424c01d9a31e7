"""One search for any trouble: proposers think of plans, and one loop scores and keeps them."""
