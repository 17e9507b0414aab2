"""The TAC rule that is best under uncertainty, within a limit on each stock's risk."""
