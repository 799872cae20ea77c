"""The boundary of a set of lattice points, against the winding rule of a fill."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from theseus_core.analysis.sensitivity.two_input_sweeps import boundary


@given(arrays(bool, st.tuples(st.integers(1, 6), st.integers(1, 6))))
def test_the_loops_wind_once_around_each_point_inside_and_around_no_other(inside):
    edges = np.array(list(boundary(inside))).reshape(-1, 4)
    middles = (edges[:, :2] + edges[:, 2:]) @ [1j, 1] / 2
    drawn = (edges[:-1, 0] >= 0) & (edges[1:, 0] >= 0)
    for (row, column), expected in np.ndenumerate(inside):
        seen = middles - complex(column + 1, row + 1)
        turns = np.angle(seen[1:] / seen[:-1])[drawn].sum() / (2 * np.pi)
        assert abs(round(turns)) == expected
