"""What is reviewed, signed and released, and how a release is verified without a server."""
