import numpy as np

from spanlife.core.fatigue.loading.timeline import Timeline


def test_a_pause_between_files_is_a_gap_and_no_service():
    timeline = Timeline()
    timeline.place(np.arange(100.0, 200))
    places, _ = timeline.place(np.arange(500.0, 600))
    assert (places[0], timeline.gaps, timeline.covered) == (400, [(99, 400)], 198)


def test_a_file_that_counts_from_its_own_start_follows_the_last_by_one_step():
    timeline = Timeline()
    timeline.place(np.arange(0, 50, 0.5))
    assert timeline.overlaps(np.arange(0, 50, 0.5))
    places, _ = timeline.place(np.arange(0, 50, 0.5))
    assert (places[0], timeline.gaps, timeline.covered) == (50, [], 99.5)
