"""The paper's model: a beta-distributed contrast, with the Wald or likelihood-ratio statistic."""
