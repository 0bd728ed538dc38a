"""The live preview, which rebuilds a figure when its files change and serves it on the loopback address."""
