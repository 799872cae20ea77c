"""The paper tab: a lecture on the mechanism, in the paper's order and symbols."""
