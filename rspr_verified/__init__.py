"""The rSPR distance of two phylogenetic trees, with checked bounds and certificates."""
