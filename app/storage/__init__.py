"""Keeping the database small: compacting results, and clearing what nobody needs."""
