"""What every layer uses: errors, wording, labels, bytes and files, the clock."""
