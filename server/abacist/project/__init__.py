"""What is analysed, and when again."""
