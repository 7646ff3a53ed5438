"""Wilson and NRTL constants of a binary mixture."""
