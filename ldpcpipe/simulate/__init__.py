"""Monte-Carlo simulation. Every count is a pure function of the code, the settings and the seed."""
