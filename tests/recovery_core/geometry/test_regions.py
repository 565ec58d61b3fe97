import numpy as np

from recovery_core.geometry.regions import regions


def test_a_chain_of_touching_circles_stays_whole_and_distant_ones_part():
    chain = np.column_stack([(np.arange(170, 190, 0.08) + 180) % 360 - 180, np.zeros(250)])
    lonlat = np.vstack([chain, [(0, 0), (0, 50)]])
    assert sorted(map(len, regions(lonlat, np.full(len(lonlat), 4500.0)))) == [1, 1, 250]
