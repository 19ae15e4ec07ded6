import subprocess
import sys

import pytest
from support.data import EXAMPLES

from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path


def loaded_by(*arguments):
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from spanlife.dashboard.cli.main import main; sys.exit(main())"
    )
    done = subprocess.run([sys.executable, "-c", script, *arguments], cwd=EXAMPLES, capture_output=True, text=True)
    assert done.returncode == 0
    return set(done.stderr.split())


def test_the_list_of_commands_loads_no_numerics():
    assert not loaded_by("--help") & {"numpy", "streamlit"}


@pytest.mark.parametrize(
    ("command", "own", "foreign"),
    [
        ("survival niigata-steel.csv", "spanlife.core.reading.ledgers", {"numba", "spanlife.core.system"}),
        ("system three-members.toml --cov 0.1", "spanlife.core.system", {"numba", "spanlife.core.life"}),
    ],
)
def test_a_command_loads_only_what_it_needs(command, own, foreign):
    loaded = loaded_by(*command.split(), "--json")
    assert own in loaded
    assert not loaded & {"plotly", "streamlit", *foreign}


def test_every_analysis_has_its_page_script():
    assert [name for name in ANALYSES if not page_path(name).is_file()] == []
