"""Fast ways through the outcomes of the paper's model."""
