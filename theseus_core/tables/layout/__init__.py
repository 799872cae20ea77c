"""The second stage: give each row and column of a grid its role."""
