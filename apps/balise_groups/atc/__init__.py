"""The pages of ATC groups."""
