"""Farms and a fishery compete for labour and sea area: Bergland, Pedersen and Wyller."""
