"""Rules for ATC groups and their coders (TRVINFRA-00301)."""
