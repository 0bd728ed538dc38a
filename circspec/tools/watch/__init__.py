"""The live preview: rebuilding on change, and serving the result on loopback."""
