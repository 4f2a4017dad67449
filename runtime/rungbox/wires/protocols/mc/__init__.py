"""MC protocol: QnA-compatible 3E frames, and 4E frames, in binary."""
