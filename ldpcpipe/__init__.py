"""Design, construct, analyse and simulate LDPC codes."""
