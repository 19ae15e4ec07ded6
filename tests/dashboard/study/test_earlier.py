from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.earlier import Earlier, file_in


def test_a_file_gets_back_its_own_settings_but_not_those_of_its_editions_nor_later_changes():
    uploads = {"ledger": Upload("a.csv", b"a"), "edition-1": Upload("b.csv", b"b")}
    settings = {"ledger": {"first_year": 2000}, "editions": {"edition-1": 1990}, "survival": {"group": "kind"}}
    study, earlier = Study(uploads, settings), Earlier()
    for name in ("wrong.csv", "a.csv"):
        with earlier.noting(study):
            forget_about(study, "ledger")
            study.put("edition-1", None)
            study.put("ledger", Upload(name, b"a"))
        assert earlier.has(study, file_in(study, "ledger")) == (name == "a.csv")
    study.settings["survival"]["mixture"] = True
    earlier.bring_back(study, file_in(study, "ledger"))
    assert study.settings == {"ledger": {"first_year": 2000}, "survival": {"group": "kind", "mixture": True}}
