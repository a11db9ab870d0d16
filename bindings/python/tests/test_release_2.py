import runpy
from pathlib import Path


def test_a_program_for_release_2_runs():
    runpy.run_path(str(Path(__file__).parents[3] / "tests/release_2/host.py"))
