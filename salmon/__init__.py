"""The supply of farmed salmon, equation (1), and its estimation."""
