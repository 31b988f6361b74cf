"""Us beside each peer, in one run, with the answers compared. Run `make bench`."""
