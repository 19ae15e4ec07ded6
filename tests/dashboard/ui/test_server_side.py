import threading
from unittest.mock import MagicMock

import pytest

from spanlife.core.common import InputError
from spanlife.dashboard.ui import errors, heavy_work


def test_an_unexpected_error_is_calm_and_its_log_has_no_users_data(monkeypatch, caplog):
    monkeypatch.setattr(errors, "st", page := MagicMock())
    secret = "Bridge " + "of sighs"
    with errors.errors_shown():
        raise KeyError(secret)
    shown = page.error.call_args.args[0]
    assert "KeyError" in caplog.text
    assert "test_server_side.py" in caplog.text
    assert secret not in caplog.text + shown


def test_a_second_heavy_run_waits_and_is_told_and_a_failed_one_frees_its_place(monkeypatch):
    monkeypatch.setattr(heavy_work, "st", page := MagicMock())
    monkeypatch.setattr(heavy_work, "_PLACES", threading.BoundedSemaphore(1))
    monkeypatch.setattr(heavy_work, "_QUICK_SECONDS", -1)
    told, started = threading.Event(), threading.Event()
    page.empty.return_value.info.side_effect = lambda text: told.set()

    def second():
        with heavy_work.in_turn("Second") as progress:
            progress(0)
            started.set()

    def first():
        with heavy_work.in_turn("First") as progress:
            progress(0)
            threading.Thread(target=second, daemon=True).start()
            assert told.wait(60)
            assert not started.is_set()
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        first()
    assert started.wait(60)


def test_quick_work_never_queues_and_long_work_is_stopped(monkeypatch):
    monkeypatch.setattr(heavy_work, "st", page := MagicMock())
    page.empty.return_value.info.side_effect = AssertionError("it queued")
    monkeypatch.setattr(heavy_work, "_PLACES", threading.BoundedSemaphore(0))
    with heavy_work.in_turn("Reading the file") as progress:
        progress(0.5)
        monkeypatch.setattr(heavy_work, "_LONGEST_MINUTES", -1)
        with pytest.raises(InputError, match="was stopped"):
            progress(0.6)


@pytest.mark.parametrize(("seconds", "order"), [(600, ["first", "second"]), (0, ["second", "first"])])
def test_quick_runs_take_turns_unless_one_holds_the_floor_too_long(monkeypatch, seconds, order):
    monkeypatch.setattr(heavy_work, "_FLOOR_SECONDS", seconds)
    finished = []

    def second():
        with heavy_work.drawing():
            finished.append("second")

    with heavy_work.drawing():
        (other := threading.Thread(target=second, daemon=True)).start()
        other.join(0.2 if seconds else 60)
        finished.append("first")
    other.join(60)
    assert finished == order


def test_a_run_that_has_had_its_turn_lets_a_waiting_one_go_first(monkeypatch):
    monkeypatch.setattr(heavy_work, "st", MagicMock())
    monkeypatch.setattr(heavy_work, "_FLOOR_SECONDS", 600)
    monkeypatch.setattr(heavy_work, "_TURN_SECONDS", -1)
    finished = threading.Event()

    def second():
        with heavy_work.drawing():
            finished.set()

    with heavy_work.drawing(), heavy_work.in_turn("First") as progress:
        threading.Thread(target=second, daemon=True).start()
        assert not finished.wait(0.2)
        for _ in range(600):
            progress(0)
            if finished.wait(0.1):
                break
        assert finished.is_set()
