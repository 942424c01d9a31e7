"""The working plan's orders: to give, given, acknowledged, refused or done."""
