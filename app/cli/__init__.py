"""The `turnout` command, which gathers the commands of the features."""
