"""What the pages show: words, table rows, and the data that their scripts draw."""
