"""Degree distributions. The closed-form families import no numpy, so that studies load fast."""
