import subprocess
import sys

from running import ROOT


def test_the_script_writes_the_bundled_files(tmp_path):
    subprocess.run([sys.executable, ROOT / "data" / "make_sample.py", tmp_path], check=True)
    bundled = {path.name: path.read_text() for path in (ROOT / "data").glob("*.csv")}
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == bundled
    assert sum(map(len, bundled.values())) < 2_000_000
